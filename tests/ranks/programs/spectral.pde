# The first axis cannot be cut, so the last one is.
axis x in [0, 2*pi] nodes 16 periodic spectral
axis y in [0, 1] nodes 15
time t in [0, 0.1] steps 8
field u
equation d(u, t) = d(u, x, x) + div((1 + y)*d(u, y), y)
initial u = exp(sin(x))*y*(1 - y)
boundary u = 0
solve douglas()
print probe = at(d(u, y), x = 1, y = 0.5)
save u to "u.npy"
save u at y = 0.52 to "across.npy"
