# A steady problem with a fixed region, whose scheme measures the operator.
axis x in [-1, 1] nodes 21
axis y in [-1, 1] nodes 15
field u
equation laplace(u) = -1
boundary u = 0
boundary where (x - 0.1)^2 + y^2 < 0.1: u = 0.5
solve peaceman_rachford_iteration(rho1 = maxdiag(F[1])/4, rho2 = norm(F[1])/8)
print slope = at(d(u, x), x = 0.45, y = 0.1)
print energy = integral(d(u, x)^2 + d(u, y)^2)
save d(u, x) to "slope.npy"
