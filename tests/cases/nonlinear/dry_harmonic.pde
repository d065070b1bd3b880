# A harmonic mean lets nothing into the dry region, and its Jacobian is finite there.
axis x in [0, 1] cells 20
time t in [0, 1] steps 10
field u
equation d(u, t) = div(harmonic(u^2)*d(u, x), x)
initial u = if(x < 0.5, 1 + x, 0)
boundary d(u, x) = 0
solve backward_euler()
exact u = if(x < 0.5, 1.25, 0)

#$ run
#= errors.u.max < 1e-7
