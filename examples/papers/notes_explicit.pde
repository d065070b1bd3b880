# Lecture notes, section 1.1: explicit Euler for one eigenvector of the heat equation. The Fourier
# number dt/dy^2 may be 1/2 with central differences, and 1/3 with the compact fourth-order formula.

param n = 200, mode = n - 1, fourier = 1/2, compact = 0, count = 2

axis y in [0, 1] nodes n + 1
time t in [0, count*fourier/n^2] steps count
field u

equation d(u + compact*h(y)^2/12*d(u, y, y), t) = d(u, y, y)
initial u = sin(mode*pi*y)
boundary u = 0
solve euler()

print size = sqrt(integral(u^2)) every count/2
print eigenvalue = at(d(u, y, y), y = 1/n)/at(u, y = 1/n)
