# Lecture notes, section 1.10: finite volumes on an uneven grid, with ghost cells for a given value
# and a given flux. Peaceman-Rachford swaps its two directions from step to step.

param n = 16, alpha = 0.5, flux = 2

axis x in [0, 1] cells n cluster(0, 0.4)
axis y in [0, 1] cells n map y*(2 + y)/3
time t in [0, 0.2] steps n
field u
let solution = 1 + flux/alpha*(1 - x) + exp(-alpha*5/4*pi^2*t)*cos(pi*x/2)*cos(pi*y)

equation d(u, t) = alpha*laplace(u)
initial u = solution
boundary x = 0: -alpha*d(u, x) = flux
boundary x = 1: u = 1
boundary y = 0: d(u, y) = 0
boundary y = 1: d(u, y) = 0
solve peaceman_rachford() with alternate = true
exact u = solution
