# A parameter decides whether a condition holds a derivative. u = 1 + x is steady under either.
param b = 0
axis x in [0, 1] nodes 6
axis y in [0, 1] cells 4
time t in [0, 1] steps 3
field u
# The corner ghosts of the mixed term lie where sqrt(y) has no value.
equation d(u, t) = laplace(u) + d(u, x, y)/2
initial u = 1 + x
boundary d(u, y) = 0
boundary x = 0: b*(1 + y)*d(u, x) + u = b*(1 + y) + 1
boundary x = 1: sqrt(y)*d(u, x) = sqrt(y)
exact u = 1 + x
solve hundsdorfer_verwer()

#$ run
#= errors.u.max < 1e-13
#$ run --set b=-0.3
#= errors.u.max < 1e-13
