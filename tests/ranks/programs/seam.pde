# Steps that overlap, on lines that reach further one way than the other.
param n = 27, m = 7
axis x in [0, 1] nodes n
axis y in [0, 1] nodes m
axis z in [0, 1] nodes m
time t in [0, 0.05] steps 9
field u
equation d(u, t) = laplace(u) + (2 + x*y)*(u[x+1] - u) - 3*d(u, x, upwind2) + sin(t)
initial u = exp(x)*y*(1 - y)*z
boundary u = x*t
solve douglas()
save u to "u.npy"
