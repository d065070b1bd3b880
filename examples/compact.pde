# The compact scheme: a mass operator gives fourth order in space with three points.
# `pdec converge --in space` shows it.
axis x in [0, 1] nodes 11
time t in [0, 0.1] steps 1000
field u
equation d(u + h(x)^2/12*d(u, x, x), t) = d(u, x, x)
initial u = sin(pi*x)
boundary u = 0
solve crank_nicolson()
exact u = exp(-pi^2*t)*sin(pi*x)
