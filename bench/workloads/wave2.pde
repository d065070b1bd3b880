# A membrane, by the factorized scheme for second order in time.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-3] steps m
field u
equation d(u, t, t) = laplace(u)
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
solve wave_factorized()
exact u = cos(sqrt(2)*pi*t)*sin(pi*x)*sin(pi*y)
