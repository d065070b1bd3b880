# Samarskii, section 4.6: the factorized schemes are stable at any step when the coefficients jump
# and there are mixed derivatives, if sigma is large enough beside the largest coefficient.

param n = 15, tau = 0.05, jump = 20
param c2 = 1.8*jump                         # the largest eigenvalue of the matrix k

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 60*tau] steps 60
field u
let kxx = if(x < 0.5, 1, jump)
let kyy = kxx
let kxy = if(y < 0.5, 0.8, -0.8)*kxx
operator L = (d(kxx*d(u, x, backward) + kxy*d(u, y, backward), x, forward)
            + d(kxy*d(u, x, backward) + kyy*d(u, y, backward), y, forward)
            + d(kxx*d(u, x, forward) + kxy*d(u, y, forward), x, backward)
            + d(kxy*d(u, x, forward) + kyy*d(u, y, forward), y, backward))/2

equation d(u, t) = L
initial u = sin(pi*x)*sin(pi*y)
boundary u = 0
split d(u, x, x), d(u, y, y)
solve factorized(sigma = c2/2)

print energy = integral(-u*L) every 60      # about (Au, u)
