# A struck and damped membrane, at nearly three times the step that wave_explicit() could take.
param friction = 0.5, w = sqrt(2*pi^2 - friction^2/4)
axis x in [0, 1] nodes 201
axis y in [0, 1] nodes 201
time t in [0, 2] steps 200
field u
equation d(u, t, t) + friction*d(u, t) = laplace(u)
initial u = 0
initial d(u, t) = w*sin(pi*x)*sin(pi*y)
boundary u = 0
solve wave_factorized()
exact u = exp(-friction*t/2)*sin(w*t)*sin(pi*x)*sin(pi*y)
