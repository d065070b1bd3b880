# The alternating-triangular scheme.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-5] steps m
field u
equation d(u, t) = laplace(u)
initial u = sin(2*pi*x)*sin(2*pi*y)
boundary u = 0
split lower(laplace(u)), upper(laplace(u))
solve factorized()
exact u = exp(-8*pi^2*t)*sin(2*pi*x)*sin(2*pi*y)
