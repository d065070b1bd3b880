# Simpson's rule with a cubic's value at the middle applies F to F of its unknown. It is of fourth
# order, and multiplies a mode by r(z) = (12 + 6z + c z^2)/(12 - 6z + c z^2) with c = 1. For c >= 0
# that is at most 1 in size; for c < 0 it has a pole, and is larger than 1 beyond it.
param c = 1
axis x in [0, 1] nodes 11
time t in [0, 1] steps 10
field u
equation d(u, t) = d(u, x, x)
initial u = sin(pi*x)
boundary u = 0
scheme simpson(c = 1) {
  next = u + dt/6*(F(t, u) + F(t + dt, next)
           + 4*F(t + dt/2, (u + next)/2 + c*dt/8*(F(t, u) - F(t + dt, next))))
}
solve simpson(c = c)
let z = -dt*400*sin(pi/20)^2
exact u = ((12 + 6*z + c*z^2)/(12 - 6*z + c*z^2))^(t/dt)*sin(pi*x)

#$ run
#= errors.u.max < 1e-15
#$ check
#= stable.verdict = "proved"
#= unconditional.verdict = "proved"
#= order.time = 4
#$ check --set c=1/2
#= unconditional.verdict = "proved"
#= order.time = 2
#$ check --set c=-1
#= exit = 3
#= stable.verdict = "refuted"
#$ analyze simpson --import {} --dims 1
#= unconditional = true
#= order = 4
#$ analyze 'simpson(c = -0.01)' --import {} --dims 1
#= unconditional = false
