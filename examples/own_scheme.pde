# A plume in a channel, stepped by a scheme that is written here: Yanenko's fractional steps.
scheme yanenko(weight = 1/2) {
  W[0] = u + dt*F[0](t, u)
  for j in 1..k {
    (W[j] - W[j-1])/dt = weight*F[j](t + dt, W[j]) + (1 - weight)*F[j](t, W[j-1])
  }
  next = W[k]
}

param diffusivity = 0.002
axis x in [0, 4] cells 400 periodic
axis y in [0, 1] cells 100
time t in [0, 2] steps 400

field c
let wind = 4*y*(1 - y)
equation d(c, t) + div(wind*c, x, upwind) = diffusivity*laplace(c)
initial c = delta(x, 0.5)*delta(y, 0.5)
boundary d(c, normal) = 0

solve yanenko(weight = 1)
print peak = maximum(c) every 100
print mass = integral(c)
