# A call on a stock that pays 3% of its price 0.1 years before maturity: problem 2 of BENCHOP
# (von Sydow and others, 2015), with its published prices. The holder of an American call
# exercises just before the dividend or not at all, so one event covers both kinds.

param K = 100, r = 0.03, sigma = 0.15, T = 0.5, n = 400
param D = 0.03, american = 0
import "inputs/black_scholes.pde"

initial u = average(max(s - K, 0), s)

let hold = at(u, s = (1 - D)*s)
event t = 0.1: u = if(american, max(hold, s - K), hold)

boundary s = 0: u = 0
boundary s = max: free

solve tr_bdf2()

print price90 = at(u, s = 90)
print price100 = at(u, s = 100)
print price110 = at(u, s = 110)
plot d(u, s) to "dividend_call.png" every 10

#$ run
#= prints.price90 = 0.6238111 +- 8e-5
#= prints.price100 = 3.4227122 +- 5e-4
#= prints.price110 = 9.6070091 +- 2e-3
#$ run --set american=1
#= prints.price90 = 0.8373588 +- 1e-4
#= prints.price100 = 4.4840343 +- 3e-4
#= prints.price110 = 11.8772166 +- 3e-4
