# With corrected stage values at the fixed nodes, split schemes keep their order in the maximum
# norm. The differences are exact for this solution, so that all of the error is the time step's.
axis x in [0, 1] nodes 101
axis y in [0, 1] nodes 101
time t in [0, 1] steps 10
field u
let w = (1 + x^2)*(1 + y^2)*sin(3*t + 1)
equation d(u, t) = laplace(u) + d(w, t) - laplace(w)
initial u = w
boundary u = w
exact u = w
solve peaceman_rachford() with boundaries = corrected

#$ converge --in time --levels 4
#= orders.errors.u.max = 2 +- 0.05
#$ converge --levels 3
#= orders.errors.u.max = 2 +- 0.05
#$ converge --in time --levels 4 --solve 'douglas() with boundaries = corrected'
#= orders.errors.u.max = 2 +- 0.05
#$ converge --in time --levels 6 --solve 'approximate_factorization() with boundaries = corrected'
#= orders.errors.u.max = 1 +- 0.1
