# Burgers' equation and its travelling viscous shock (Taylor, 1910), refined by `pdec converge`.
# The probe's exact value is 1 - tanh(1/2) = 0.53788284.

param nu = 0.25, n = 40, m = 10

axis x in [-2, 3] nodes n + 1
time t in [0, 1] steps m

field u
equation d(u, t) + div(u^2/2 - nu*d(u, x), x) = 0

let shock = 1 - tanh((x - t)/(2*nu))
initial u = shock
boundary u = shock
exact u = shock

solve crank_nicolson()
print probe = at(u, x = 1.25)
plot u, shock to "viscous_shock.png"

#$ run
#= prints.probe = 0.5378828 +- 0.02
#$ converge --in both --levels 3
#= levels.0.points = 41
#= levels.2.points = 161
#= levels.2.steps = 40
#= levels.2.errors.u.max = 9.256e-4 +- 1e-6
#= levels.2.prints.probe = 0.537367 +- 1e-6
#= orders.errors.u.max = 2 +- 0.05
#= orders.errors.u.l2 = 2 +- 0.05
#= orders.prints.probe = 2 +- 0.2
#= extrapolated.probe = 0.5378828 +- 1e-4
#$ converge --in time --levels 4 --set m=40 --solve 'backward_euler()'
#= levels.3.points = 41
#= levels.3.steps = 320
#= orders.prints.probe = 1 +- 0.1
