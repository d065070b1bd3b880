# A dispersive wave on a Fourier axis: 32 points are enough, and what error is left is the step's.
axis x in [0, 2*pi] nodes 32 periodic spectral
time t in [0, 1] steps 2000
field u
equation d(u, t) + d(u, x) + 0.05*d(u, x, x, x) = 0
let waves = sum(m in 1..8: cos(m*(x - t) + 0.05*m^3*t)/2^m)
initial u = waves
solve crank_nicolson()
exact u = waves
