# heat2 with ends that lose heat.
param n = 257, m = 100
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
time t in [0, m*1e-4] steps m
field u
let solution = exp(-2*t)*cos(x - 1/2)*cos(y - 1/2)
equation d(u, t) = laplace(u)
initial u = solution
boundary d(u, normal) = -tan(1/2)*u
solve douglas()
exact u = solution
