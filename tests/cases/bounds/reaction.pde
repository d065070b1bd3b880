# A term that the regularizer lacks. The least gamma2 is 1 + c/lambda, with the lowest eigenvalue
# lambda = 8*n^2*sin(pi/(2*n))^2. A small grid gets that, and a large one a little more.
scheme show() {
  next = gamma2*u
}

param c = 20, n = 10
axis x in [0, 1] nodes n + 1
axis y in [0, 1] nodes n + 1
time t in [0, 1] steps 1
field u
equation d(u, t) = laplace(u) - c*u
initial u = 1
boundary u = 0
split d(u, x, x), d(u, y, y)
solve show()
print excess = maximum(u) - (1 + c/(8*n^2*sin(pi/(2*n))^2))

#$ run
#= prints.excess >= -1e-11
#= prints.excess < 1e-7
#$ run --set n=150
#= prints.excess >= 0
#= prints.excess < 0.5
