# Wubs and de Goede, tables 4 and 5: a front that crosses the unit square under Burgers' equations.
# Peaceman-Rachford, with two linearized solves in each half step. Add `lines = partition(p)` for
# the paper's ADIW, and `lines = explicit_implicit(every = m)` for its ADEI.

param n = 17, rate = 10, Re = 100           # dx = 1/n, dt = 1/rate

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 2.5] step 1/rate
field u, v
let front = 1/(4*(1 + exp((4*y - 4*x - t)*Re/32)))

equation d(u, t) = -u*d(u, x) - v*d(u, y) + laplace(u)/Re
equation d(v, t) = -u*d(v, x) - v*d(v, y) + laplace(v)/Re
initial u = 3/4 - front
initial v = 3/4 + front
boundary u = 3/4 - front
boundary v = 3/4 + front
solve peaceman_rachford() with linearize = picard, iterations = 2

print digits = -log10(maximum(abs(u - (3/4 - front))))
