# Replicative splitting, scheme (8): alternating directions with two unequal part steps. Each may be
# as long as one over the diagonal of the part that it takes explicitly; that is stretch = 1.

param n = 20, vx = 3, vy = 1, eps = 0.01, stretch = 1, count = 3
param mx = abs(vx)*n + 2*eps*n^2, my = abs(vy)*n + 2*eps*n^2      # the two diagonals
param tau1 = stretch/my, tau2 = stretch/mx

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, count*(tau1 + tau2)] steps count
field u

equation d(u, t) + vx*d(u, x, upwind) + vy*d(u, y, upwind) = eps*laplace(u)
initial u = abs(x - 0.3) < 0.01 and abs(y - 0.4) < 0.01           # one node
boundary u = 0
solve replicative_adi(p = (tau1 + tau2)/tau1)

print low = minimum(u)
print high = maximum(u)
