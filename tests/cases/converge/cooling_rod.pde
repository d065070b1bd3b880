# No `exact`, so errors are differences between levels. The limit is exp(-pi^2/10)*cos(0.3*pi).
axis x cells [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
time t in [0, 0.1] step 0.01
field u
equation d(u, t) = d(u, x, x)
initial u = cos(pi*x)
boundary d(u, x) = 0
print probe = at(u, x = 0.3)
print length = integral(1)

#$ converge --levels 4
#= stderr has "tr_bdf2()"
#= levels.0.errors = {}
#= levels.3.points = 80
#= levels.3.steps = 80
#= orders.errors.u.l2 = 2 +- 0.05
#= orders.prints.probe = 2 +- 0.1
#= extrapolated.probe = 0.2190721711 +- 2e-6
#= orders.prints.length = null
#= extrapolated.length = 1 +- 1e-12
#$ converge --in time --solve 'backward_euler()'
#= levels.2.points = 10
#= orders.prints.probe = 1 +- 0.1
#$ converge --in space --levels 2
#= levels.1.steps = 10
#= orders.prints.probe = null
