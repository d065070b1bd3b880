# Samarskii, sections 2.2, 2.3 and 3.2: the bounds for schemes with weights, and for the explicit
# three-layer scheme, are sharp. The start is the eigenvector whose eigenvalue is the norm of A.

param n = 10, ratio = 10, count = 200       # ratio = dt*|A|
param sigma = 1/2 - 1/ratio
param top = 4*n^2*cos(pi/(2*n))^2           # |A|

axis x in [0, 1] nodes n + 1
time t in [0, count*ratio/top] steps count
field u

equation d(u, t) = d(u, x, x)
initial u = sin((n - 1)*pi*x)
boundary u = 0
solve theta_method(theta = sigma)

print size = sqrt(integral(u^2)) every count/2
