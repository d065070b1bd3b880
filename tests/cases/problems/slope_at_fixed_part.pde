# The slopes at x = 1 to 4 are 4, 13, 28 and 37, and their cubic is 13 at x = 0.
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = x^3
boundary free u
boundary x = 0 where y > -1: u = 0
print a = at(d(u, x), x = 0, y = 2)
#$ run
#= prints.a = 13 +- 1e-12
