# A steady sine series whose weights happen to sum to zero, though it is not singular.
axis x in [0, pi] nodes 17 spectral
field u
equation d(u, x, x) - u = -10*sin(3*x)
boundary u = 0
exact u = sin(3*x)

#$ run
#= errors.u.max < 1e-13
