# At an end node, an average is its formula's value.
axis x in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = laplace(u)
let payoff = average(max(2.2 - x, 0), x)
initial u = payoff
boundary u = payoff
print a = at(u, x = 0)
#$ run
#= prints.a = 2.2 +- 1e-14
