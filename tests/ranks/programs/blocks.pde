# Block lines, by Newton's method, with fields that have different ends.
axis x in [0, 1] nodes 19
axis y in [0, 1] nodes 10
time t in [0, 0.05] steps 5
field u, v
equation d(u, t) = laplace(u) - u*d(u, x) + v*d(v, x)
equation d(v, t) = div((1 + u^2)*d(v, x), x) + d(v, y, y) + 0.2*d(u, x, x)
initial u = sin(pi*x)*y
initial v = 1 + x*y
boundary u = 0
boundary d(v, normal) = -v^2/4
solve douglas()
print product = integral(u*v)
save u to "u.npy"
save v to "v.npy"
