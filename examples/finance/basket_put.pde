# A put on the geometric mean of three correlated assets, in x, y, z = log(price/K).
# The mean is itself lognormal, so Black's formula gives the price. t is the time to maturity.

param s1 = 0.2, s2 = 0.25, s3 = 0.3, rho12 = 0.5, rho13 = 0.3, rho23 = 0.4
param K = 100, r = 0.03, T = 1, n = 48

axis x in [-5*s1, 5*s1] nodes n + 1 cluster(0, 2*s1)
axis y in [-5*s2, 5*s2] nodes n + 1 cluster(0, 2*s2)
axis z in [-5*s3, 5*s3] nodes n + 1 cluster(0, 2*s3)
time t in [0, T] steps n/2

field u
let asset(w, s) = s^2/2*d(u, w, w) + (r - s^2/2)*d(u, w)
equation d(u, t) = asset(x, s1) + asset(y, s2) + asset(z, s3) - r*u
                 + rho12*s1*s2*d(u, x, y) + rho13*s1*s3*d(u, x, z) + rho23*s2*s3*d(u, y, z)

let mean = K*exp((x + y + z)/3)
initial u = average(max(K - mean, 0), z)
boundary u = max(K*exp(-r*t) - mean, 0)

solve modified_craig_sneyd()

print price = at(u, x = 0, y = 0, z = 0)
save u at z = 0 to "basket_put.npy"
plot u at z = 0 to "basket_put.png"

#$ run
#= prints.price = 6.769491 +- 4e-3
