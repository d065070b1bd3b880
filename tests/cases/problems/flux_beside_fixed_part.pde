# Nothing flows through an insulated end, also where another end fixes its corner.
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = x
boundary d(u, normal) = 0
boundary y = 0 where x > -1: u = x
print a = flux(d(u, x), x = max)
#$ run
#= prints.a = 0 +- 1e-14
