# A European call under Heston's stochastic volatility: case 1 of in 't Hout and Foulon (2010).
# t is the time to maturity. Heston's Fourier integral gives the price 8.89486936.

param kappa = 1.5, eta = 0.04, sigma = 0.3, rho = -0.9   # the variance process
param r = 0.025, q = 0, K = 100, T = 1                   # rate, yield, strike, maturity
param m = 100                                            # resolution

axis s in [0, 8*K] nodes 2*m + 1 cluster(K, K/5)
axis v in [0, 5] nodes m + 1 cluster(0, 0.01)
time t in [0, T] steps m

field u
equation d(u, t) = s^2*v/2*d(u, s, s) + rho*sigma*s*v*d(u, s, v) + sigma^2*v/2*d(u, v, v)
                 + (r - q)*s*d(u, s) + kappa*(eta - v)*d(u, v) - r*u
initial u = max(s - K, 0)

boundary s = 0: u = 0
boundary s = max: d(u, s) = exp(-q*t)
boundary v = 0: free
boundary v = max: u = s*exp(-q*t)

solve modified_craig_sneyd(theta = 1/3)
print price = at(u, s = K, v = eta)
