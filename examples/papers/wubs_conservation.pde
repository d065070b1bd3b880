# Wubs and de Goede, (3.11): the reduced system is lumped by columns, so the explicit-implicit
# method keeps what the implicit one conserves. `incomplete_reduction(k)` does not.

param n = 63, k = 3

axis x in [0, 1] cells n
time t in [0, 0.05] steps 25
field u

equation d(u, t) = div((1 + x)*d(u, x), x)
initial u = 1 + cos(pi*x)                   # its integral is 1
boundary d(u, normal) = 0
solve crank_nicolson() with lines = explicit_implicit(k)

print total = integral(u)
