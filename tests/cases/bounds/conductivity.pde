# The report shows a bound as the scheme's parameter. Without mixed terms, the bounds are the
# extreme ratios of the conductivities, over all time levels.
scheme show(bound) = factorized(sigma = 200 + bound)

param growth = 0, jump = 10
axis x in [0, 1] cells 11 cluster(0.3, 0.4)
axis y in [0, 1] nodes 12
time t in [0, 2] steps 1
field u
let c = if(x > 0.32 and y > 0.42, jump, 1)*(1 + growth*t)
equation (2 + x)*d(u, t) = div(c*d(u, x), x) + div(c*d(u, y), y)
initial u = 1
boundary u = 0
boundary y = 1: d(u, y) = 0
split d(u, x, x), d(u, y, y)
solve show(bound = gamma2)

#$ check
#= scheme.parameters.bound = 10 +- 1e-8
#= energy.gamma2 = 10 +- 1e-6
#$ check --set growth=1
#= scheme.parameters.bound = 30 +- 1e-8
#$ check --solve 'show(bound = gamma1)' --set jump=0.25
#= scheme.parameters.bound = 0.25 +- 1e-8
#$ check --solve 'show(bound = sum(j in 1..k: j)*gamma1)' --set jump=1
#= scheme.parameters.bound = 3
