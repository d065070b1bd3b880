# A pumping test: the drawdown s around a well in a confined aquifer, in metres and days.
# Theis (1935): s = Q/(4 pi T) E1(r^2 S/(4 T t)), with E1 the exponential integral.

param Q = 788, T = 460, S = 1.8e-4   # pumping rate, transmissivity, storativity
param n = 200

axis r in [0, 20000] nodes n + 1 cluster(0, 5) cylindrical
time t in [0, 0.5] steps n/2

field s
equation S*d(s, t) = T*laplace(s) + Q*delta(r, 0)
initial s = 0
boundary r = max: s = 0

solve tr_bdf2()

print near = at(s, r = 30) every n/10
print far = at(s, r = 90)
print pumped = integral(S*s)
plot s at r = 30 to "theis_well.png" every 1

#$ run
#= prints.near = 1.099758 +- 7e-4
#= prints.far = 0.800425 +- 6e-4
#= series.near.value.1 = 0.8804559 +- 5e-4
#= prints.pumped = 394 +- 1e-6
