# A digital option on two correlated assets, in log prices. No splitting: each stage is a sparse
# solve. Damped substeps at the start keep the payoff's jump from ringing.
param sigma = 0.3, rho = 0.5
axis x in [-1.5, 1.5] cells 100
axis y in [-1.5, 1.5] cells 100
time t in [0, 1] steps 20
field v
equation d(v, t) = sigma^2/2*(laplace(v) + 2*rho*d(v, x, y))
initial v = x > 0 and y > 0
boundary d(v, normal) = 0
start backward_euler() steps 2 substeps 2
solve crank_nicolson()
print price = at(v, x = 0, y = 0)  # exactly 1/4 + asin(rho)/(2*pi), which is 1/3
