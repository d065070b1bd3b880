# Samarskii, (3.70) to (3.75): B u' + A u = f, where B is an elliptic operator too. Neither B nor A
# is inverted: the implicit parts cover half of B and a third of dt*A. First order in time.

param n = 16, count = 40, T = 1
param ca = 2, cb = 0.2                      # the largest values of a and b

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, T] steps count
field u
let a = 1 + x*y
let b = 0.1*(1 + x)
let elliptic(c, e) = d(c*d(e, x), x) + d(c*d(e, y), y)
let w = cos(t)*sin(pi*x)*sin(pi*y)
let source = d(w - elliptic(b, w), t) - elliptic(a, w)

equation d(u - elliptic(b, u), t) = elliptic(a, u) + source
initial u = w
boundary u = 0
split (cb/2 + dt*ca/3)*d(u, x, x), (cb/2 + dt*ca/3)*d(u, y, y)
solve factorized3_mass()
exact u = w
