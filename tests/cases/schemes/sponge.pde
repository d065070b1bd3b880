# Damping keeps each wave scheme stable: at any step for the implicit ones, and up to the undamped
# limit h/sqrt(2) for the explicit one. The energy cannot grow, however strong the damping is.
param strength = 50, step = 1
axis x in [0, 1] nodes 21
axis y in [0, 1] nodes 21
time t in [0, 2000*step] steps 2000
field u
equation d(u, t, t) + strength*(x > 0.6 or y > 0.8)*d(u, t) = laplace(u)
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
solve wave_factorized()
print size = sqrt(integral(u^2))  # 1/2 at the start

#$ run
#= prints.size < 0.5
#$ run --set strength=1e4 --set step=0.1
#= prints.size < 0.5
#$ run --solve 'wave_factorized(keep = 0)'
#= prints.size < 0.5
#$ run --solve 'wave_factorized(keep = -1)'
#= prints.size < 0.5
#$ run --solve 'wave_implicit()'
#= prints.size < 0.5
#$ run --solve 'wave_explicit()' --set step=0.035 --set strength=1e4
#= prints.size < 0.5
