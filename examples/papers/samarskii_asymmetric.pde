# Samarskii, section 3.3: Saul'ev's asymmetric schemes. The regularizer is a triangular half of the
# operator, so a step is one explicit sweep, and yet it is stable at any size. The price is an error
# of order dt/dx, or (dt/dx)^2 when the two halves take turns.

param n = 16, count = 64, T = 0.05, other = 0

axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, T] steps count
field u
operator Ax = d(u, x, x)
operator Ay = d(u, y, y)
let solution = exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)

equation d(u, t) = Ax + Ay
initial u = solution
boundary u = 0

# other = 0 gives the pair (3.22), other = 1 the pair (3.23), which sweeps y the other way.
split lower(Ax) + (1 - other)*lower(Ay) + other*upper(Ay),
      upper(Ax) + (1 - other)*upper(Ay) + other*lower(Ay)
solve saulev()
exact u = solution
