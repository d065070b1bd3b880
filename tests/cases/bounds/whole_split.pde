# The parts are all of the equation, if only to rounding. The bounds are then exactly 1, although
# this operator has no positive energy.
scheme show(bounds = gamma1 + gamma2) = theta_method(theta = 1/bounds)

axis x in [0, 1] nodes 9 periodic
time t in [0, 1] steps 1
field u
equation d(u, t) = 0.1*d(u, x) + 0.2*d(u, x) + x*u
initial u = 1
split 0.3*d(u, x) + x*u
solve show()

#$ check
#= scheme.parameters.bounds = 2
