# Heat on a square of cells, until t = 0.1.
param n = 64, m = 10
axis x in [0, 1] cells n
axis y in [0, 1] cells n
time t in [0, 0.1] steps m
field u
equation d(u, t) = laplace(u)
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
solve douglas()
exact u = exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)
