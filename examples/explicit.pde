# An explicit scheme with five-point differences carries a pulse once round a ring.
axis x in [0, 1] nodes 200 periodic
time t in [0, 1] steps 200
field u
equation d(u, t) + d(u, x, central4) = 0
let pulse = exp(-40*sin(pi*(x - t))^2)
initial u = pulse
solve runge_kutta4()
exact u = pulse
