# A field converges by its own size, however large another is. One step solves c = c0 - rate*c^2.
axis x in [0, 1] nodes 5
time t in [0, 1] steps 1
field p, c
param c0 = 1e-8, rate = 1e11
equation d(p, t) = d(p, x, x)
equation d(c, t) = d(c, x, x) - rate*c^2
initial p = 1e6
initial c = c0
boundary p = 1e6
boundary d(c, x) = 0
solve backward_euler()
print ratio = maximum(c)/((sqrt(1 + 4*rate*c0) - 1)/(2*rate))

#$ run
#= prints.ratio = 1 +- 1e-12
