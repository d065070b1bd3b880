# Lecture notes, figure 1.1 and exercise 1.1: the diffusivity that a wave feels on the grid, over
# the true one. With the one-sided second difference it is negative for the shorter waves.

param n = 16, mode = 4, onesided = 0, T = 0.5
param q = 2*pi*mode/n

axis x in [0, n] nodes n periodic           # dx = 1
time t in [0, T] steps 100
field u

equation d(u, t) = (1 - onesided)*d(u, x, x) + onesided*(u - 2*u[x-1] + u[x-2])
initial u = cos(q*x)
solve runge_kutta4()

print ratio = -log(integral(u^2)/integral(cos(q*x)^2))/(2*q^2*T)
