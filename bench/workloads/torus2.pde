# Alternating directions on a torus.
param n = 257, m = 100
axis x in [0, 1] nodes n periodic
axis y in [0, 1] nodes n periodic
time t in [0, m*1e-5] steps m
field u
equation d(u, t) = laplace(u)
initial u = sin(2*pi*x)*sin(2*pi*y)
solve douglas()
exact u = exp(-8*pi^2*t)*sin(2*pi*x)*sin(2*pi*y)
