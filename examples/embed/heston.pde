# European calls under Heston's stochastic volatility, with one strike on several spots.
# t is the time to maturity. calibrate.c changes eta and rho.

param kappa = 1.5, eta = 0.06, sigma = 0.3, rho = -0.4, v0 = 0.04   # the variance process
param r = 0.025, K = 100, T = 1, m = 100

axis s in [0, 8*K] nodes 2*m + 1 cluster(K, K/5)
axis v in [0, 5] nodes m + 1 cluster(0, 0.01)
time t in [0, T] steps m

field u
equation d(u, t) = s^2*v/2*d(u, s, s) + rho*sigma*s*v*d(u, s, v) + sigma^2*v/2*d(u, v, v)
                 + r*s*d(u, s) + kappa*(eta - v)*d(u, v) - r*u
initial u = max(s - K, 0)

boundary s = 0: u = 0
boundary s = max: d(u, s) = 1
boundary v = 0: free
boundary v = max: u = s

solve modified_craig_sneyd(theta = 1/3)

print spot80 = at(u, s = 80, v = v0)
print spot90 = at(u, s = 90, v = v0)
print spot100 = at(u, s = 100, v = v0)
print spot110 = at(u, s = 110, v = v0)
print spot120 = at(u, s = 120, v = v0)
