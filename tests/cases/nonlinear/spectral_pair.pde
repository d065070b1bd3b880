# A plane wave of the cubic Schroedinger equation, as two real fields on a Fourier axis.
param cubic = 0.5
axis x in [0, 2*pi] nodes 16 periodic spectral
time t in [0, 1] steps 10
field re, im
let potential = cubic*(re^2 + im^2)
equation d(re, t) = -d(im, x, x) - potential*im
equation d(im, t) = d(re, x, x) + potential*re
initial re = cos(x)
initial im = sin(x)
solve crank_nicolson()
# Each step turns the wave by this angle.
let turn = 2*atan((1 - cubic)*dt/2)
exact re = cos(x - turn*t/dt)
exact im = sin(x - turn*t/dt)

#$ run
#= errors.re.max < 1e-12
#= errors.im.max < 1e-12
