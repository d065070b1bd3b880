# Mixed terms, stretched axes, every kind of print, and a start with substeps.
axis x in [0, 1] nodes 25 cluster(0.4, 0.3)
axis y in [0, 2] nodes 12
axis z in [0, 1] cells 9
time t in [0, 0.1] steps 9
field u
equation d(u, t) = laplace(u) + 0.6*d(u, x, y) + 0.3*y*d(u, x, z) + x*d(u, x, upwind2) + x*cos(t)
initial u = x*y + z^2
boundary u = x*y + z^2 + t
boundary x = 1: d(u, x) + u = y
start douglas(theta = 1) steps 1 substeps 2
solve hundsdorfer_verwer()
exact u = x*y + z^2 + t
print probe = at(d(u, x), x = 0.41, y = 0.7, z = 0.2)
print total = integral(d(u, x)^2) every 2
print high = maximum(u)
print low = minimum(d(u, x, x))
print inflow = flux(d(u, x), x = min)
print outflow = flux(d(u, x), x = max)
print sideways = flux(d(u, y), y = max)
save u to "u.npy"
save d(u, x) at x = 0.41 to "across.npy"
save u at y = 0.3 to "along.npy" every 4
