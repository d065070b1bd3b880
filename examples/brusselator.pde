# Two chemicals that react and diffuse. Each part couples the two fields at a point, so Newton's method
# solves it by block sweeps, and the step is not limited by the reaction.
param a = 4.5, b = 7.5, n = 96
axis x in [0, 60] cells n
axis y in [0, 60] cells n
time t in [0, 20] steps 400
field u, v
let for_u = a + u^2*v - (b + 1)*u
let for_v = b*u - u^2*v
equation d(u, t) = 2*laplace(u) + for_u
equation d(v, t) = 16*laplace(v) + for_v
initial u = a + 0.1*sin(x*y/7)
initial v = b/a
boundary d(u, normal) = 0
boundary d(v, normal) = 0
split (2*d(u, x, x) + for_u/2, 16*d(v, x, x) + for_v/2),
      (2*d(u, y, y) + for_u/2, 16*d(v, y, y) + for_v/2)
solve douglas()
print contrast = maximum(u) - minimum(u) every 100
