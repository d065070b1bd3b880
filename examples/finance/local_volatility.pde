# A call on a forward price f with df = vol(f, date) dW, the local volatility read from a table.
# The table holds a(date)*(f + 100): a displaced diffusion (Rubinstein, 1983), so the price is
# Black's formula in f + 100 and K + 100 with the integral of a^2 as variance.

param K = 100, r = 0.03, T = 1, n = 400

axis f in [0, 4*K] nodes n + 1 cluster(K, K/5)
time t in [0, T] steps n/4                       # the time to maturity
table vol(f, date) = "inputs/local_volatility.csv"

field u
equation d(u, t) = vol(f, T - t)^2/2*d(u, f, f) - r*u
initial u = average(max(f - K, 0), f)
boundary u = exp(-r*t)*max(f - K, 0)

solve crank_nicolson()
start backward_euler() steps 2 substeps 2

print price90 = at(u, f = 90)
print price100 = at(u, f = 100)
print price110 = at(u, f = 110)
plot d(u, f, f) to "local_volatility.png"

#$ run
#= prints.price90 = 5.408611 +- 4e-4
#= prints.price100 = 9.726441 +- 9e-4
#= prints.price110 = 15.56241 +- 2e-3

# Beyond its last date the table is constant.
#$ run --set T=3
#= prints.price100 = 13.97359 +- 3e-3
