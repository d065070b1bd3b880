# A cyclic band that depends on the solution is factored by each kind of step, also where two kinds
# have the same matrix. A uniform solution feels only the reaction, so one Newton step takes u to
# u - dt*u^2/(1 + 2*dt*u): from 1 to 3/4, and then to 33/56.
axis x in [0, 1] nodes 16 periodic
time t in [0, 1] steps 2
field u
equation d(u, t) = -d(u, x, x, x, x)/1000 - u^2
initial u = 1
solve backward_euler() with iterations = 1
start backward_euler() steps 1
exact u = 33/56

#$ run
#= errors.u.max < 1e-11
