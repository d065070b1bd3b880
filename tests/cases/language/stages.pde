# Unusual stages on u' = -u, where a step of dt = 1/2 is a number that can be worked out by hand.
scheme midpoint() {
  next = u + dt*F(t + dt/2, (u + next)/2)
}
scheme nested() {
  next = u + dt*F(t, u + dt/2*F(t, u))
}
scheme unused() {
  Y = u + dt*F(t, Y)
  next = u + dt*F(t, u)
}
axis x in [0, 1] cells 1
time t in [0, 1/2] steps 1
field u
equation d(u, t) = -u
initial u = 1
solve midpoint()
print value = integral(u)

#$ run
#= prints.value = 0.6 +- 1e-15
#$ run --solve 'nested()'
#= prints.value = 0.625 +- 1e-15
#$ run --solve 'unused()'
#= prints.value = 0.5
