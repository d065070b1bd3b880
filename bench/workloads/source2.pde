# heat2 with a source f(x, y)*g(t), where f is no product of factors in x and y.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
let shape = sin(3*x*y*(1 - x)*(1 - y))
equation d(u, t) = laplace(u) + (shape - laplace(shape))*exp(t)
initial u = shape
boundary u = 0
solve douglas()
exact u = shape*exp(t)
