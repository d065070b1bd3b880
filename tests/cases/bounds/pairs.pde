# Mixed terms as forward and backward pairs, with coefficients that jump, on a grid that is too large
# to factor. The coefficient matrices' eigenvalues lie between 0.1 and 190, and both are nearly
# attained. `mirror` is the weight of the mirrored pair.
scheme show(bound) = factorized(sigma = 200 + bound)

axis x in [0, 1] nodes 120
axis y in [0, 1] nodes 120
time t in [0, 1] steps 1
field u
param mirror = 1/2
let c = if(x + y < 0.9, 1, 100)
let b = if(y < 0.5, 0.9, -0.9)*c
operator one = d(c*d(u, x, backward) + b*d(u, y, backward), x, forward)
             + d(b*d(u, x, backward) + c*d(u, y, backward), y, forward)
operator other = d(c*d(u, x, forward) + b*d(u, y, forward), x, backward)
               + d(b*d(u, x, forward) + c*d(u, y, forward), y, backward)
equation d(u, t) = (1 - mirror)*one + mirror*other
initial u = 1
boundary u = 0
split d(u, x, x), d(u, y, y)
solve show(bound = gamma2)

#$ check
#= scheme.parameters.bound = 190 +- 1e-6
#$ check --set mirror=0
#= scheme.parameters.bound = 190 +- 1e-6
#$ check --solve 'show(bound = gamma1)'
#= scheme.parameters.bound = 0.1 +- 1e-6
#$ check --solve 'show(bound = gamma1)' --set mirror=1
#= scheme.parameters.bound = 0.1 +- 1e-6
