# Wubs and de Goede, table 3: a wave that travels to the left, by central differences and the
# trapezoidal rule. With k reductions the step may be 2^k times the spacing.

param p = 5, tau = 1, L = 64, T = 320

axis x in [0, L] nodes 2^p
time t in [0, T] step tau
field u
let solution = sin(2*pi*(x + t)/L)

equation d(u, t) = d(u, x)
initial u = solution
boundary x = 0: free                        # outflow: a one-sided difference
boundary x = L: u = solution
solve crank_nicolson() with lines = explicit_implicit(1)

print digits = -log10(maximum(abs(u - solution)))
