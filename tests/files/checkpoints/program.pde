# The program of the checkpoints beside it, one for each version of the format. It must not change.
param m = 20000
axis x in [0, 1] nodes 6
axis y in [0, 1] cells 4 periodic
time t in [0, 1] steps m
table heat(t) = "heat.csv"
field u
equation d(u, t) = 0.1*laplace(u) + heat(t)*x
initial u = x*(1 + y)
constraint u >= 0.4*x
event t = 0.30001: u = 1.5*u
boundary x = 0: u = 0
boundary x = 1: d(u, x) = 0
solve factorized3_second()
start backward_euler() steps 2 substeps 2
print total = integral(u) every 4000
save u to "u.npy" every 5000
