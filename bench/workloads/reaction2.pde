# The Brusselator: two fields that diffuse and react. The default split leaves the reaction explicit.
param n = 512, m = 100, a = 1, b = 3
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u, v
equation d(u, t) = 0.02*laplace(u) + a + u^2*v - (b + 1)*u
equation d(v, t) = 0.1*laplace(v) + b*u - u^2*v
initial u = a + sin(pi*x)*sin(pi*y)
initial v = b/a
boundary u = a
boundary v = b/a
solve douglas()
print probe = at(u + 2*v, x = floor(3*(n - 1)/16)/(n - 1), y = floor(3*(n - 1)/4)/(n - 1))
