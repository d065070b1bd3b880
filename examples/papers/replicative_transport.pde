# Replicative splitting, theorem 1: diffusion implicit, upwind convection explicit. The solution
# stays within its first bounds while dt times the explicit diagonal, here courant, is at most 1.

param n = 40, vx = 1, vy = -0.5, eps = 1e-4, courant = 1, count = 12
param tau = courant/(n*(abs(vx) + abs(vy)))

axis x in [0, 1] cells n periodic
axis y in [0, 1] cells n periodic
time t in [0, count*tau] steps count
field u

equation d(u, t) + vx*d(u, x, upwind) + vy*d(u, y, upwind) = eps*laplace(u)
initial u = abs(x - 0.3) < 0.1 and abs(y - 0.6) < 0.1
split eps*laplace(u)
solve replicative()

print low = minimum(u)
print high = maximum(u)
print size = sqrt(integral(u^2)) every count/2
