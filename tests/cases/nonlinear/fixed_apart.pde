# Fields that fix different ends of nodes, one by another's value, also round a corner. The solutions
# are linear in time and space, and so are met exactly.
axis x in [0, 1] nodes 6
axis y in [0, 1] nodes 19
time t in [0, 1] steps 5
field u, v
let p = 1 + x + 2*y + t
let q = 2 - x + y + 3*t
equation d(u, t) = laplace(u + v/2) + d(v, x) + 2
equation d(v, t) = laplace(v) + d(u, y) + u - p + 1
initial u = p
initial v = q
boundary d(u, normal) = d(p, normal)
boundary d(v, normal) = d(q, normal)
boundary x = 1: u = v/2 + p - q/2
boundary y = 1: v = u/4 + q - p/4
boundary x = 0: v = q + (u^2 - p^2)/8
boundary y = 0: u^3 + u = p^3 + p
solve crank_nicolson()
exact u = p
exact v = q
print slope = maximum(abs(d(u, x) - 1))
print inflow = flux(d(v, x), x = 0)

#$ run
#= errors.u.max < 1e-12
#= errors.v.max < 1e-12
#= prints.slope < 1e-11
#= prints.inflow = -1 +- 1e-11
#$ run --solve 'douglas() with boundaries = plain, lines = cyclic_reduction'
#= errors.u.max < 1e-12
#= errors.v.max < 1e-12
#= stderr has "it couples several fields"
#$ converge --levels 2
#= levels.1.errors.v.max < 1e-11
