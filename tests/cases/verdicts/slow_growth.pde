# Under central advection Euler's factor is sqrt(1 + z^2), and Heun's sqrt(1 + z^4/4): no step is
# stable, even if it is so short that rounding hides the growth.
param N = 1e9, n = 500
axis x in [0, 1] nodes n periodic
time t in [0, 1] steps N
field u
equation d(u, t) + d(u, x) = 0
initial u = sin(2*pi*x)
solve euler()

#$ check
#= stable.verdict != "proved"
#= stable.dt_max = 0
#$ check --set N=1e6 --set n=50 --solve 'heun()'
#= stable.verdict != "proved"
#$ check --set N=1000 --solve 'leapfrog()'
#= stable.verdict = "proved"
#= stable.dt_max = 0.002 +- 1e-8
