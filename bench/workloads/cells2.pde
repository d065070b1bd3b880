# heat2 on cells.
param n = 257, m = 100
axis x in [0, 1] cells n
axis y in [0, 1] cells n
time t in [0, m*1e-4] steps m
field u
let solution = exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)
equation d(u, t) = laplace(u)
initial u = solution
boundary u = 0
solve douglas()
exact u = solution
