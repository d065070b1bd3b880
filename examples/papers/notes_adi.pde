# Lecture notes, sections 1.8 and 1.9: one Fourier mode of the heat equation in two dimensions,
# under explicit Euler, Peaceman-Rachford and approximate factorization.

param n = 16, mx = 1, my = 2, beta = 1, count = 2                 # beta = dt/dx^2 = dt/dy^2

axis x in [0, 1] nodes n periodic
axis y in [0, 1] nodes n periodic
time t in [0, count*beta/n^2] steps count
field u

equation d(u, t) = laplace(u)
initial u = cos(2*pi*mx*x)*cos(2*pi*my*y)
solve peaceman_rachford()

print size = sqrt(integral(u^2)) every count/2
