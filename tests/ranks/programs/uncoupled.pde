# Nothing reaches along the cut, so there is no halo.
axis x in [0, 1] cells 13
axis y in [0, 1] cells 8
time t in [0, 0.1] steps 5
field u
equation d(u, t) = x*d(u, y, y) - u
initial u = x + cos(pi*y)
boundary d(u, normal) = 0
solve douglas()
save u to "u.npy"
