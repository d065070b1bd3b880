# Samarskii, section 4.5: a coupled system with mixed derivatives. The regularizer is diagonal, so
# each field is still advanced by scalar tridiagonal sweeps.

param n = 16, count = 16
param c2 = 3                                # bounds the quadratic form (4.17)

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 0.5] steps count
field u, v
let Lu(a, b) = 2*laplace(a) + laplace(b)/2 + d(b, x, y)/2
let Lv(a, b) = laplace(a)/2 + laplace(b) + d(a, x, y)/2
let wu = cos(t)*sin(pi*x)*sin(pi*y)
let wv = exp(-t)*sin(2*pi*x)*sin(pi*y)

equation d(u, t) = Lu(u, v) + d(wu, t) - Lu(wu, wv)
equation d(v, t) = Lv(u, v) + d(wv, t) - Lv(wu, wv)
initial u = wu
initial v = wv
boundary u = 0
boundary v = 0
split (d(u, x, x), d(v, x, x)), (d(u, y, y), d(v, y, y))
solve factorized3_forward(sigma = c2/3)
exact u = wu
exact v = wv
