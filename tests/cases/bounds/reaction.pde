# A term that the regularizer lacks. The least gamma2 is 1 + c/lambda, with the lowest eigenvalue
# lambda = 8*n^2*sin(pi/(2*n))^2. A small grid gets that, and a large one a little more.
scheme show(excess) = factorized()

param c = 20, n = 10
axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 1] steps 1
field u
equation d(u, t) = laplace(u) - c*u
initial u = 1
boundary u = 0
split d(u, x, x), d(u, y, y)
solve show(excess = gamma2 - (1 + c/(8*n^2*sin(pi/(2*n))^2)))

#$ check
#= scheme.parameters.excess >= -1e-11
#= scheme.parameters.excess < 1e-7
#$ check --set n=150
#= scheme.parameters.excess >= 0
#= scheme.parameters.excess < 0.5
