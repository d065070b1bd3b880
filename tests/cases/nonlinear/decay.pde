# A solution may decay until it underflows, or be zero.
axis x in [0, 1] nodes 11
time t in [0, 200] steps 1000
field u
equation d(u, t) = d(u, x, x) - u^3 - u*d(u, x)
initial u = sin(pi*x)
boundary u = 0
solve backward_euler()
exact u = 0

#$ run
#= errors.u.max < 1e-250
#$ run --solve 'backward_euler() with linearize = picard'
#= errors.u.max < 1e-250
