# The longest axis is the second, the last wraps round, and the coefficients change in time.
axis x in [0, 1] nodes 6
axis y in [0, 1] cells 22
axis z in [0, 1] nodes 7 periodic
time t in [0, 0.1] steps 7
field u
equation d(u, t) = laplace(u) + div((1 + sin(x*y + t))*d(u, y), y) + 0.5*d(u, y, z)
initial u = x*y*cos(2*pi*z) + 1
boundary d(u, normal) = 1 - u
solve modified_craig_sneyd() with alternate = true
print total = integral(u)
save u to "u.npy"
