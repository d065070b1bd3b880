# Only the powers of the whole step prove this, so each rank must build the same matrix.
axis x in [0, 1] nodes 21
time t in [0, 40*0.05] steps 4000
field u
equation d(u, t) = 0.05*(1+x)*d(u, x, x) - 30*(x - 0.5)*x*d(u, x, upwind2)
initial u = sin(pi*x)
boundary u = 0
solve heun()
assert stable
print top = maximum(u)
