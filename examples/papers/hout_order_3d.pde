# In 't Hout and Welfert, sections 1.1 and 2.5: with mixed derivatives, Douglas's scheme is of first
# order and the other three are of second. The paper does not give its test problems.

param n = 8, count = 20, b = 0
param dxx = 1, dyy = 2, dzz = 1.5, dxy = 1.2, dxz = -0.5, dyz = -0.3

axis x in [0, 2*pi] nodes n periodic
axis y in [0, 2*pi] nodes n periodic
axis z in [0, 2*pi] nodes n periodic
time t in [0, 0.25] steps count
field u

equation d(u, t) = dxx*d(u, x, x) + dyy*d(u, y, y) + dzz*d(u, z, z)
                 + 2*dxy*d(u, x, y, beta = b) + 2*dxz*d(u, x, z, beta = b)
                 + 2*dyz*d(u, y, z, beta = b)
initial u = cos(x + y + z)
solve hundsdorfer_verwer(theta = 1/2)

# Discrete in space only, from (1.14), so that the error is the time step's alone.
param dx = 2*pi/n, q = 1 - cos(dx)
param decay = 2*(q*(dxx + dyy + dzz) + (sin(dx)^2 - b*q^2)*(dxy + dxz + dyz))/dx^2
exact u = exp(-decay*t)*cos(x + y + z)
