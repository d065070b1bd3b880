# The flux k*u' is 1 everywhere, and u rises by 1/k across each cell. k is 1 to rounding.
axis x in [0, 4] cells 4
field u
let k = harmonic(1 + 1e-20*x)
equation div(k*d(u, x), x) = 0
boundary x = 0: u = 0
boundary x = 4: k*d(u, x) = 1
print a = at(u, x = 3)
#$ run
#= prints.a = 3 +- 1e-12
