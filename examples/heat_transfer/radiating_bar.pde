# NAFEMS thermal benchmark T2: a bar held at 1000 K at one end radiates to 300 K at the other.
# The target is 927 K. The profile is a straight line, so a quartic gives as many digits as wanted.

param k = 55.6, emissivity = 0.98, stefan = 5.67e-8, L = 0.1   # SI units

axis x in [0, L] nodes 11

field T
equation div(k*d(T, x), x) = 0
initial T = 1000                                               # the first guess

boundary x = 0: T = 1000
boundary x = L: -k*d(T, x) = emissivity*stefan*(T^4 - 300^4)

solve direct()
print tip = at(T, x = L)
plot T to "radiating_bar.png"

#$ run
#= prints.tip = 927.007606 +- 1e-5
