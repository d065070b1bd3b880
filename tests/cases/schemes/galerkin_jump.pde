# Galerkin's start from a step whose edge is no node, along a sine and a Fourier axis at once. The
# projection is the product of the two truncated series. 74 and 37 have a large prime factor.
param a = 1/pi, b = 1/sqrt(2)
axis x in [0, 1] nodes 38 spectral galerkin
axis y in [0, 1] nodes 37 periodic spectral galerkin
time t in [0, 0.001] steps 200
field u
equation d(u, t) = d(u, x, x)
initial u = (x < a)*(y < b)
boundary u = 0
solve runge_kutta4()
exact u = sum(m in 1..36: 2*(1 - cos(m*pi*a))/(m*pi)*exp(-(m*pi)^2*t)*sin(m*pi*x))
        * (b + sum(m in 1..18: (sin(2*pi*m*y) - sin(2*pi*m*(y - b)))/(m*pi)))

#$ run
#= errors.u.max < 1e-8
