# Lecture notes, section 1.6: slightly compressible water in a rigid, saturated soil, by Darcy's
# law. The equation is nonlinear in the pressure but linear in the density, so we know its solution.

param n = 20, porosity = 0.3, gamma = 0.5, mobility = 0.06     # permeability/viscosity

axis x in [0, 1] nodes n + 1
time t in [0, 0.25] steps n
field p
let density = exp(gamma*p)
let solution = log(2 - x + exp(-mobility/(porosity*gamma)*pi^2*t)*sin(pi*x))/gamma

equation porosity*gamma*density*d(p, t) = div(density*mobility*d(p, x), x)
initial p = solution
boundary x = 0: p = log(2)/gamma
boundary x = 1: p = 0
solve crank_nicolson()
exact p = solution
