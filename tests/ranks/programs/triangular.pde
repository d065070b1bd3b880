# Triangular sweeps, with a weight from the energy bounds.
axis x in [0, 1] nodes 16
axis y in [0, 1] nodes 11
time t in [0, 0.01] steps 10
field u
operator A = laplace(u)
equation d(u, t) = A + 0.5*d(u, x, y)
initial u = sin(pi*x)*y*(1 - y)
boundary u = 0
split lower(A), upper(A)
solve factorized()
save u to "u.npy"
