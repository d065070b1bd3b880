# One axis, with periodic block lines.
axis x in [0, 1] cells 23 periodic
time t in [0, 0.1] steps 10
field u, v
equation d(u, t) = 0.1*d(u, x, x) + d(v, x)
equation d(v, t) = 0.2*d(v, x, x) + d(u, x) - v
initial u = exp(sin(2*pi*x))
initial v = cos(2*pi*x)
solve crank_nicolson()
print mass = integral(u)
save u to "u.npy"
save v to "v.npy"
