# Samarskii, (3.76) to (3.79) and (4.2): a wave equation with a variable speed. The factorized
# schemes go far beyond the explicit limit, with constant second differences as implicit parts.

param n = 16, count = 32, T = 1
param c2 = 2                                # the largest value of c

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, T] steps count
field u
let c = 1 + x*y
let L(a) = d(c*d(a, x), x) + d(c*d(a, y), y)
let w = cos(3*t)*sin(pi*x)*sin(pi*y)

equation d(u, t, t) = L(u) + d(w, t, t) - L(w)
initial u = w
initial d(u, t) = 0
boundary u = 0
split d(u, x, x), d(u, y, y)
solve wave_factorized(sigma = c2/3)
exact u = w
