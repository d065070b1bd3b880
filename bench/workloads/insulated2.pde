# heat2 with insulated ends.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
let solution = exp(-2*pi^2*t)*cos(pi*x)*cos(pi*y)
equation d(u, t) = laplace(u)
initial u = solution
boundary d(u, normal) = 0
solve douglas()
exact u = solution
