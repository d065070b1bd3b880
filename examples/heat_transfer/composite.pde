# The effective conductivity of a square array of square fibres that fill a quarter of the area and
# conduct 5 times as well as the matrix. By symmetry a quarter of one period is enough.
# Obnosov (1999) proved that it is sqrt((1 + 3*5)/(3 + 5)) = sqrt(2).

axis x in [0, 1] cells 32
axis y in [0, 1] cells 24
data k(x, y) = "inputs/composite.npy"            # 5 where x < 1/2 and y < 1/2, else 1

field T
equation div(harmonic(k)*d(T, x), x) + div(harmonic(k)*d(T, y), y) = 0

boundary d(T, normal) = 0
boundary x = 0: T = 0
boundary x = 1: T = 1

solve direct()

print conductivity = integral(delta(x, 0.75)*k*d(T, x))   # the heat that crosses x = 0.75
save T to "composite.vtr"
plot T to "composite.png"

#$ run
#= prints.conductivity = 1.414214 +- 3e-3
