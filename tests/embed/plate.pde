# Two fields on a grid that is not square, with a periodic axis, and a sparse solver.
param nx = 9, ny = 12

axis x in [0, 1] nodes nx
axis y in [0, 2*pi] nodes ny periodic
time t in [0, 1] steps 20

field u, v
equation d(u, t) = laplace(u)
equation d(v, t) = d(v, x, x) + 1
initial u = x
initial v = 3
boundary u = x
boundary d(v, normal) = 0

solve backward_euler()
print total = integral(v)/(2*pi)
