# Lecture notes, section 1.5: the heat equation by collocation with a sine series. The start
# is the series through the samples of a double tent.

param n = 16, alpha = 0.5, T = 0.02, count = 200

axis x in [0, 1] nodes n + 1 spectral
time t in [0, T] steps count
field u

equation d(u, t) = alpha*d(u, x, x)
initial u = if(x < 1/2, 1 - abs(4*x - 1), abs(4*x - 3) - 1)
boundary u = 0
solve runge_kutta4()

print coefficient = 2*integral(u*sin(2*pi*x)) every count/2
