# Diffusion in a cube, with all three mixed terms.
param n = 40, m = 100, rho = 0.4
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
axis z in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
equation d(u, t) = laplace(u) + 2*rho*(d(u, x, y) + d(u, x, z) + d(u, y, z))
initial u = sin(pi*x)*sin(pi*y)*sin(pi*z)
boundary u = 0
solve hundsdorfer_verwer()
print centre = at(u, x = 0.5, y = 0.5, z = 0.5)
