# The steady heat loss of a lagged pipe, per metre: 2 pi (T1 - T2) / (ln(r2/r1)/k1 + ln(r3/r2)/k2).
# The flux is the same through both ends.
param steel = 45, wool = 0.04
axis r cells [0.05, 0.0525, 0.055, 0.06, 0.065, 0.07, 0.075, 0.08, 0.085, 0.09, 0.095, 0.1] cylindrical
field T
let k = if(r < 0.055, steel, wool)
let q = -harmonic(k)*d(T, r)
equation div(q, r) = 0
boundary r = min: T = 150
boundary r = max: T = 20
print inner = flux(q, r = min)
print outer = flux(q, r = max)
print imbalance = inner - outer
plot T to "pipe_loss.png"

#$ run
#= prints.outer = 54.6436 +- 0.15
#= prints.imbalance = 0 +- 1e-7
