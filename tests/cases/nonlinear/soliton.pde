# A soliton of the Korteweg-de Vries equation: a five-point cycle that depends on the solution.
param n = 200
axis x in [-20, 20] nodes n periodic
time t in [0, 1] steps n/8
field u
let soliton = 0.5/cosh((x - t)/2)^2
equation d(u, t) + 3*d(u^2, x) + d(u, x, x, x) = 0
initial u = soliton
solve crank_nicolson()
exact u = soliton
print mass = integral(u)

#$ converge --levels 2
#= orders.errors.u.max = 2 +- 0.05
#= levels.0.prints.mass = 2 +- 1e-7
#$ run --solve 'crank_nicolson() with linearize = picard'
#= errors.u.max < 0.003
