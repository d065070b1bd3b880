# A regular matrix on which elimination without pivoting stops at once: its diagonal is zero. The
# differences are exact for the solution.
axis x in [0, 1] nodes 10
field u
let w = x*(1 - x)
equation d(u, x, x) + 162*u = d(w, x, x) + 162*w
boundary u = 0
solve direct()
exact u = w

#$ run
#= errors.u.max < 1e-13
