# Periodic lines with five diagonals, and three layers.
axis x in [0, 1] nodes 19 periodic
axis y in [0, 1] nodes 8 periodic
time t in [0, 0.02] steps 8
field u
equation d(u, t) = d(u, x, x, central4) + 3*d(u, x) + d(u, y, y)
initial u = exp(sin(2*pi*x) + cos(2*pi*y))
solve factorized3_second(sigma = 1/3)
print seam = at(u, x = 0.99, y = 0.5)
save u to "u.npy"
