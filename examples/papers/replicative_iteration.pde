# Replicative splitting, theorem 2: the Peaceman-Rachford iteration converges for a non-symmetric
# M-matrix if each shift is at least the diagonal of the other part, as the default shifts are.

param n = 16, eps = 0.02, swirl = 1

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
field u
let vx = 1 + swirl*(4*y - 2)
let vy = swirl*(1 - 2*x)
let plane = 1 + x + 2*y                     # upwind differences are exact for it

equation vx*d(u, x, upwind) + vy*d(u, y, upwind) - eps*laplace(u) = vx + 2*vy
boundary u = plane
solve peaceman_rachford_iteration()
exact u = plane
