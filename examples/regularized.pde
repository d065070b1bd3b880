# Samarskii's regularization. The conductivity jumps, but only a plain Laplacian is implicit. pdec
# measures gamma2 on the two operators, and the scheme's default weight makes it stable at any step.
axis x in [0, 1] nodes 101
axis y in [0, 1] nodes 101
time t in [0, 0.05] steps 500
field u
let c = if((x - 0.5)^2 + (y - 0.5)^2 < 0.04, 10, 1)
equation d(u, t) = div(c*d(u, x), x) + div(c*d(u, y), y)
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
split d(u, x, x), d(u, y, y)
solve factorized3_forward()  # three layers, second order; factorized() has two, and first order
print heat = integral(u)
