# Burgers' equation on a Fourier axis, against the solution from the Cole-Hopf transformation.
param flux_form = 1
axis x in [0, 2*pi] nodes 48 periodic spectral
time t in [0, 0.5] steps 100
field u
let heat = 2 + exp(-0.1*t)*cos(x)
equation d(u, t) + flux_form*d(u^2/2, x) + (1 - flux_form)*u*d(u, x) = 0.1*d(u, x, x)
initial u = -0.2*d(heat, x)/heat
split 0.1*d(u, x, x)
solve runge_kutta4()
exact u = -0.2*d(heat, x)/heat

#$ run
#= errors.u.max < 1e-12
#$ run --set flux_form=0 --solve 'hundsdorfer_verwer()'
#= errors.u.max < 1e-7
#$ run --solve 'crank_nicolson()'
#= exit = 1
#= stderr has "needs coefficients that are constant along it"
