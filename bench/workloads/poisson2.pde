# Poisson's equation on a square, solved at once.
param n = 257
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
field u
equation -laplace(u) = 1
boundary u = 0
solve direct()
print centre = at(u, x = 0.5, y = 0.5)
