# In 't Hout and Welfert, sections 1.1 and 2.5: with mixed derivatives, Douglas's scheme is of first
# order and the other three are of second. The paper does not give its test problems.

param n = 16, count = 20, b = 0
param dxx = 1, dyy = 2, dxy = 1.2

axis x in [0, 2*pi] nodes n periodic
axis y in [0, 2*pi] nodes n periodic
time t in [0, 0.25] steps count
field u

equation d(u, t) = dxx*d(u, x, x) + dyy*d(u, y, y) + 2*dxy*d(u, x, y, beta = b)
initial u = cos(x + y)
solve hundsdorfer_verwer(theta = 1/2)

# Discrete in space only, from (1.14), so that the error is the time step's alone.
param dx = 2*pi/n, q = 1 - cos(dx)
param decay = 2*(q*(dxx + dyy) + (sin(dx)^2 - b*q^2)*dxy)/dx^2
exact u = exp(-decay*t)*cos(x + y)
