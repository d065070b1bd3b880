# A weight of the size of 1/h^2 must not drown the order in rounding errors.
param n = 2001
axis x in [0, 1] nodes n
time t in [0, 1e-3] steps 100
field u
equation d(u, t) = d(u, x, x)
initial u = sin(pi*x)
boundary u = 0
solve dufort_frankel()

#$ check
#= order.time = 2
#= order.condition = "dt/h -> 0"
#$ check --solve 'dufort_frankel(sigma = 1e9)'
#= unconditional.verdict = "proved"
#$ check --solve 'regularized(sigma = 1e6)'
#= order.time = 1
