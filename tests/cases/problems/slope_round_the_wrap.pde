# u is 3*y near y = 0, on both sides of the wrap. The event moves that slope by two points.
axis x in [0, 4] nodes 5
axis y in [0, 16] nodes 16 periodic
time t in [0, 1] steps 1
field u, v
equation d(u, t) = 0
equation d(v, t) = 0
initial u = 3*if(y < 8, y, y - 16)
initial v = 0
boundary where y > 2.5 and y < 9.5: u = 3*if(y < 8, y, y - 16)
event t = 1: v = at(d(u, y), y = y + 2)
print a = at(d(u, y), x = 1, y = 15.5)
print b = at(d(u, y), x = 1.5, y = 3.2)
print c = at(v, x = 2, y = 15)
#$ run
#= prints.a = 3 +- 1e-12
#= prints.b = 3 +- 1e-12
#= prints.c = 3 +- 1e-12
