# A slope of 1 on an area of 16. The corner takes the value of one neighbour.
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = 0*laplace(u)
initial u = y
boundary free u
boundary y = 0 where x < 0.5: u = y
print a = integral(d(u, y))
#$ run
#= prints.a = 16 +- 1e-13
