# Wubs and de Goede, table 2: the heat equation, with each tridiagonal solve cut short after a few
# reductions. One more reduction allows a step four times as long, and costs almost no accuracy.
#
# The table fits the setting below, not the one that the paper describes: the end time is 32, the
# points are dx, 2dx, ..., L - dx, and the boundary flux is taken in the middle of the step.

param p = 4, tau = 2, L = 32, T = 32
param dx = L/2^p, w = 2*pi/L

axis x in [dx/2, L - dx/2] cells 2^p - 1
time t in [0, T] step tau
field u
let solution = exp(-w^2*t)*sin(w*x)

equation d(u, t) = d(u, x, x)
initial u = solution
boundary x = min: d(u, x) = w*exp(-w^2*t)
boundary x = max: u + dx/2*d(u, x) = 0      # 0 in the ghost cell, whose centre is L

scheme midpoint() {
  (next - u)/dt = (F(t + dt/2, next) + F(t + dt/2, u))/2
}
solve midpoint() with lines = explicit_implicit(1)

print digits = -log10(maximum(abs(u - solution)))
