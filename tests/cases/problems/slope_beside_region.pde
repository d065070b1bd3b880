# The slopes at x = 1 to 4 are 2, 4, 6 and -4.5, and those in the region take no part.
axis x in [0, 8] nodes 9
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = x^2
boundary u = x^2
boundary where x > 4.5: u = 0
print a = at(d(u, x), x = 3.5)
#$ run
#= prints.a = 3.09375 +- 1e-13
