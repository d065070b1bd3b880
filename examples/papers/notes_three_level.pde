# Lecture notes, section 1.7: leapfrog is unstable for the heat equation at every step size.
# Dufort-Frankel is stable, but never damps the shortest wave, and needs dt/dx to tend to 0.

param n = 16, mode = 1, beta = 0.25, count = 20                   # beta = dt/dx^2

axis x in [0, 1] nodes n periodic
time t in [0, count*beta/n^2] steps count
field u

equation d(u, t) = d(u, x, x)
initial u = cos(2*pi*mode*x)
solve dufort_frankel()
exact u = exp(-(2*pi*mode)^2*t)*cos(2*pi*mode*x)

print size = sqrt(integral(u^2)) every count/2
