# Backward Euler keeps signs at any step, but the start does so only while dt <= h^2.
param N = 10
axis x in [0, 1] nodes 11
time t in [0, 1] steps N
field u
equation d(u, t) = d(u, x, x)
initial u = if(abs(x - 0.5) < 0.05, 1, 0)
boundary u = 0
start crank_nicolson() steps 1
solve backward_euler()

#$ check
#= monotone.verdict != "proved"
#= monotone.dt_max = 0.01 +- 1e-8
#$ check --set N=100
#= monotone.verdict = "proved"
