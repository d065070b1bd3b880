# An upwind difference needs no condition where the flow leaves, until the flow turns round.
param force = 0
axis x in [0, 1] nodes 9
time t in [0, 1] steps 10
field u
equation d(u, t) + u*d(u, x, upwind) = force
initial u = 1
boundary x = 0: u = 1 + force*t
solve backward_euler()
exact u = 1 + force*t

#$ run --set force=2
#= errors.u.max < 1e-13
#$ run --set force=-3
#= exit = 1
#= stderr has "no boundary condition at x = max"
#= stderr has "at step 4"
