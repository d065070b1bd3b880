# A slope of 1, on the length of 1.5 that the region leaves.
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = x
boundary u = x
boundary where y > 1.5: u = x
print a = flux(d(u, x), x = max)
print b = integral(d(u, x))/4
#$ run
#= prints.a = 1.5 +- 1e-14
#= prints.b = 1.5 +- 1e-14
