# One end is fixed whole and one by a region, and the middle node stands for all three.
axis x in [0, 2] nodes 3
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = x
boundary free u
boundary x = 2: u = x
boundary where x < 0.5: u = x
print a = integral(d(u, x))
#$ run
#= prints.a = 2 +- 1e-14
