# Samarskii, sections 3.4, 3.5 and 4.4: variable coefficients and mixed derivatives, with only the
# constant second differences as implicit parts. Two layers are of first order, three of second.

param n = 16, count = 32
param c2 = 2.5                              # no eigenvalue of the matrix k is larger

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 1] steps count
field u
let kxx = 1 + x*y
let kyy = 2 - x
let kxy = sin(pi*(x + y))/2
operator L = (d(kxx*d(u, x, backward) + kxy*d(u, y, backward), x, forward)
            + d(kxy*d(u, x, backward) + kyy*d(u, y, backward), y, forward)
            + d(kxx*d(u, x, forward) + kxy*d(u, y, forward), x, backward)
            + d(kxy*d(u, x, forward) + kyy*d(u, y, forward), y, backward))/2      # (4.13)

let w = (1 + sin(2*t))*sin(pi*x)*sin(pi*y)
let source = d(w, t) - d(kxx*d(w, x) + kxy*d(w, y), x) - d(kxy*d(w, x) + kyy*d(w, y), y)

equation d(u, t) = L + source
initial u = w
boundary u = 0
split d(u, x, x), d(u, y, y)
solve factorized(sigma = c2/2)
exact u = w
