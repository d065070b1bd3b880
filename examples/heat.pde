# Heat on a square, by alternating directions, held against its exact solution.
param alpha = 1, n = 129, steps = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, 0.1] steps steps

field u
equation d(u, t) = alpha*(d(u, x, x) + d(u, y, y))
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0

solve douglas(theta = 1/2)
exact u = exp(-2*alpha*pi^2*t)*sin(pi*x)*sin(pi*y)
print centre = at(u, x = 0.5, y = 0.5)
