# Fourth-order differences, which make each line pentadiagonal.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-5] steps m
field u
equation d(u, t) = d(u, x, x, central4) + d(u, y, y, central4)
initial u = sin(2*pi*x)*sin(2*pi*y)
boundary u = 0
solve douglas()
exact u = exp(-8*pi^2*t)*sin(2*pi*x)*sin(2*pi*y)
