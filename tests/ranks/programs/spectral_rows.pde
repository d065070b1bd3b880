# The rows that `norm` reads have a matrix and a slope of the solution inside a spectral derivative.
axis x in [0, 1] nodes 17
axis y in [0, 2*pi] nodes 8 periodic spectral
time t in [0, 0.001] steps 5
field u
equation d(u, t) = d(u, x, x) + div((1 + u^2)*d(u, y), y)
initial u = x*(1 - x)*(2 + sin(y))
boundary u = 0
solve dufort_frankel()
print total = integral(u)
