# An approximate solver on a cycle, whose kept points are further apart than a slab is long.
axis x in [0, 1] nodes 27 periodic
time t in [0, 0.02] steps 10
field u
equation d(u, t) = 0.1*d(u, x, x) - u*d(u, x)
initial u = 1 + sin(2*pi*x)
solve crank_nicolson() with lines = explicit_implicit(3), iterations = 3
save u to "u.npy"
