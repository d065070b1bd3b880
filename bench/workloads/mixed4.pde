# Diffusion along four axes, with all six mixed terms.
param n = 40, m = 10, rho = 0.4
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
axis z in [0, 1] nodes n
axis w in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
equation d(u, t) = laplace(u) + 2*rho*(d(u, x, y) + d(u, x, z) + d(u, x, w)
                                     + d(u, y, z) + d(u, y, w) + d(u, z, w))
initial u = sin(pi*x)*sin(pi*y)*sin(pi*z)*sin(pi*w)
boundary u = 0
solve hundsdorfer_verwer()
print centre = at(u, x = 0.5, y = 0.5, z = 0.5, w = 0.5)
