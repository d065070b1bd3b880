# Whole Newton steps from this start fly further out each time, and an exponential would overflow.
# The solutions are the constants 0 and asinh(5)/20.
axis x in [0, 1] nodes 11
field u, v
equation d(u, x, x) = atan(u)
equation d(v, x, x) = sinh(20*v) - 5
initial u = 3
initial v = -0.01
boundary d(u, x) = 0
boundary d(v, x) = 0
solve direct()
exact u = 0
exact v = asinh(5)/20

#$ run
#= errors.u.max < 1e-12
#= errors.v.max < 1e-12
#$ run --solve 'direct() with iterations = 60, max_steps = 1'
#= exit = 4
