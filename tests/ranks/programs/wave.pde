# An explicit step on a radius, with an event.
axis r in [0, 1] cells 18 cylindrical
axis z in [0, 1] nodes 9
time t in [0, 0.3] steps 20
field u
equation d(u, t, t) = laplace(u)
initial u = exp(-9*r^2)*sin(pi*z)
boundary u = 0
event t = 0.1: u = u - integral(u)*r
solve wave_explicit()
save u to "u.npy"
