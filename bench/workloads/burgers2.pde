# The front of Wubs and de Goede (1992), table 4, under the two-dimensional Burgers equations.
param n = 129, m = 200, Re = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, 2.5] steps m
field u, v
let front = 1/(4*(1 + exp((4*y - 4*x - t)*Re/32)))
equation d(u, t) = -u*d(u, x) - v*d(u, y) + laplace(u)/Re
equation d(v, t) = -u*d(v, x) - v*d(v, y) + laplace(v)/Re
initial u = 3/4 - front
initial v = 3/4 + front
boundary u = 3/4 - front
boundary v = 3/4 + front
solve peaceman_rachford() with linearize = picard, iterations = 2
print probe = at(u + 2*v, x = floor(3*(n - 1)/16)/(n - 1), y = floor(3*(n - 1)/4)/(n - 1))
