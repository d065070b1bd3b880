# Wubs and de Goede, table 1: with k reductions the heat equation is stable while
# delta = dt/(2^k*dx)^2 is below a limit. The limits are those of an endless line, so ours is long.

param k = 1, delta = 0.6, count = 2000
param kept = 1024, n = kept*2^k

axis x in [0, n] nodes n + 1                # dx = 1
time t in [0, count*delta*4^k] steps count
field u

equation d(u, t) = d(u, x, x)
initial u = sin((kept - 1)*pi*x/n)          # the shortest wave that the reduced system holds
boundary u = 0
solve crank_nicolson() with lines = explicit_implicit(k)

print size = sqrt(integral(u^2)) every count/2
