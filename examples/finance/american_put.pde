# An American put: problem 1b of BENCHOP (von Sydow and others, 2015).
# The prices come from the integral equation for the exercise boundary, and are good to 1e-6.

param K = 100, r = 0.03, sigma = 0.15, T = 1, n = 400
import "inputs/black_scholes.pde"

let payoff = max(K - s, 0)
initial u = average(payoff, s)
constraint u >= payoff

boundary s = 0: u = K
boundary s = max: u = 0

solve crank_nicolson()
start backward_euler() steps 2 substeps 2

print price90 = at(u, s = 90)
print price100 = at(u, s = 100)
print price110 = at(u, s = 110)
print least_time_value = minimum(u - payoff)
plot u - payoff to "american_put.png" every 10

#$ run
#= prints.price90 = 10.726542 +- 3e-4
#= prints.price100 = 4.820644 +- 4e-4
#= prints.price110 = 1.828225 +- 6e-4
#= prints.least_time_value = 0 +- 1e-10
