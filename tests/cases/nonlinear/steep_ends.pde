# Conditions on which whole Newton steps would circle, or leave the domain of a root. The steady
# solution is u = 0.01 + x.
axis x in [0, 1] cells 10
field u
equation d(u, x, x) = 0
initial u = 2
boundary x = 0: d(u, x) = 1 + 1000*(sqrt(u) - 0.1)
boundary x = 1: d(u, x) = 1 - 100*tanh(3*(u - 1.01))
solve direct()
exact u = 0.01 + x

#$ run
#= errors.u.max < 1e-11
