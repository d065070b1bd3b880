# The coefficient matrix has the eigenvalues 1 - rho and 1 + 2*rho. On a torus the longest waves
# come within 1% of them, so a guaranteed bound cannot be much tighter.
scheme show(bound) = factorized(sigma = 200 + bound)

param rho = 0.9, n = 40
axis x in [0, 1] nodes n periodic
axis y in [0, 1] nodes n periodic
axis z in [0, 1] nodes n periodic
time t in [0, 1] steps 1
field u
equation d(u, t) = laplace(u) + 2*rho*(d(u, x, y) + d(u, x, z) + d(u, y, z))
initial u = 1
solve show(bound = gamma2)

#$ check
#= scheme.parameters.bound <= 2.800001
#= scheme.parameters.bound > 2.78
#$ check --solve 'show(bound = gamma1)'
#= scheme.parameters.bound >= 0.099999
#= scheme.parameters.bound < 0.106
#$ check --set rho=-0.4
#= scheme.parameters.bound <= 1.400001
#= scheme.parameters.bound > 1.39

# On a small grid the bound is the extreme eigenvalue: 1 + 2*rho*cos(pi/n)^2, of the wave along
# the diagonal.
#$ check --set n=4
#= scheme.parameters.bound = 1.9 +- 1e-7
