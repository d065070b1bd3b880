param k = 2
axis x in [0, 1] cells 70
axis y in [0, 1] cells 9
time t in [0, 0.002] steps 10
field u
equation d(u, t) = div((1 + x*y)*d(u, x), x) + d(u, y, y)
initial u = cos(3*x) + y
boundary d(u, normal) = 0
solve douglas() with lines = explicit_implicit(k)
print mass = integral(u)
save u to "u.npy"
