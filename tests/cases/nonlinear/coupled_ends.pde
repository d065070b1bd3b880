# Conditions that hold other fields. The steady solutions are straight lines, which the differences
# take exactly: u = 1 + x, v = 2 - x, w = 1 + 2*x.
param n = 7
axis x in [0, 1] cells n
field u, v, w
equation d(u, x, x) = 0
equation d(v, x, x) = 0
equation d(w, x, x) = 0
initial u = 1
initial v = 2
initial w = 2
boundary x = 0: d(u, x) = v - u             # linear, and each needs the other's ghost
boundary x = 0: d(v, x) = u - v
boundary x = 0: w^3 + w = 2*u
boundary x = 1: d(u, x) = 3 - u*v           # nonlinear, likewise
boundary x = 1: -d(v, x) = u*v^2 - 1
boundary x = 1: d(w, x) + d(v, x) = 4 - w
solve direct()
exact u = 1 + x
exact v = 2 - x
exact w = 1 + 2*x

#$ run
#= errors.u.max < 1e-12
#= errors.v.max < 1e-12
#= errors.w.max < 1e-12
#$ run --set n=2
#= errors.w.max < 1e-12
