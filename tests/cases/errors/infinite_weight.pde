# A weight that is not finite, inside an operator's argument, is reported by the run.
axis x in [0, 1] nodes 7
time t in [0, 0.1] steps 3
field u
equation d(u, t) = d(u, x, x) - u^3
initial u = sin(pi*x)
boundary u = 0
scheme broken() {
  next = u + dt*F(t, next/0)
}
solve broken()

#$ run
#= exit = 4
#= stderr lacks "internal"
#= stderr has "not finite"
