# u is 4 along an end of length 4, whatever is fixed of v.
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u, v
equation d(u,t) = 0*laplace(u)
equation d(v,t) = 0*laplace(v)
initial u = x
initial v = 0
boundary d(u, normal) = 0
boundary y = 0: u = x
boundary d(v, normal) = 0
boundary where x == 2 and y == 2: v = 0
print a = flux(d(u, x), x = max)
print b = flux(u, x = max)
#$ run
#= prints.a = 0 +- 1e-14
#= prints.b = 16 +- 1e-13
