# A stage that is solved together with an argument of its own.
axis x in [0, 1] nodes 33
time t in [0, 0.1] steps 5
field u
equation d(u, t) = (1 + x)*d(u, x, x) - u^3
initial u = sin(pi*x)
boundary u = t
scheme simpson() {
  next = u + dt/6*(F(t, u) + F(t + dt, next)
           + 4*F(t + dt/2, (u + next)/2 + dt/8*(F(t, u) - F(t + dt, next))))
}
solve simpson()
print total = integral(u)
