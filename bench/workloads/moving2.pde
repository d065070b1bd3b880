# heat2 with boundary values that change in time.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
let solution = exp(-2*t)*sin(x + 1)*sin(y + 2)
equation d(u, t) = laplace(u)
initial u = solution
boundary u = solution
solve douglas()
exact u = solution
