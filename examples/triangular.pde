# The alternating-triangular scheme: two sweeps through the grid, in any number of dimensions.
# Try --solve 'saulev() with alternate = true', which has only one.
param n = 33
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
axis z in [0, 1] nodes n
time t in [0, 0.02] steps 100
field u
operator A = laplace(u)
let mode = exp(-3*pi^2*t)*sin(pi*x)*sin(pi*y)*sin(pi*z)
equation d(u, t) = A
initial u = mode
boundary u = 0
split lower(A), upper(A)
solve factorized(sigma = 1/2)
exact u = mode
