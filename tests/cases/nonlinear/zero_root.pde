# The only solution is zero. It is a triple root, which Newton's method nears only slowly.
axis x in [0, 1] nodes 5
field u
equation (1 + x)*u^3 = 0
initial u = 1
solve direct()
exact u = 0

#$ run
#= errors.u.max < 1e-6
