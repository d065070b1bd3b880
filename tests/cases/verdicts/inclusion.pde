# The step suits the conductivity 1, but not the 6 of a patch of a few points on a large grid.
param inside = 6
axis x in [0, 1] nodes 401
axis y in [0, 1] nodes 401
time t in [0, 100*0.2/400^2] steps 100
field u
let c = if(abs(x - 0.313) < 0.006 and abs(y - 0.687) < 0.006, inside, 1)
equation d(u, t) = div(c*d(u, x), x) + div(c*d(u, y), y)
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
solve euler()

#$ run
#= exit = 3
#$ run --set inside=1.2
#= steps = 100
