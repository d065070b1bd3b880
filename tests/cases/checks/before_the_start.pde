# The first step takes its conductivity from before the start. With h = 1/8 it leaves a point the
# weight 1 - 2*64*0.001*before, which is negative for before > 7.8125.
param before = 1, N = 3
axis x in [0, 1] nodes 9
time t in [0, 0.001*N] steps N
field u
equation d(u, t) = if(t < -0.0005, before, 1)*d(u, x, x)
initial u = sin(pi*x)
boundary u = 0
scheme lagged() {
  next = u + dt*F(t - dt, u)
}
solve lagged()

#$ check --set before=7.8
#= monotone.verdict = "proved"
#$ check --set before=7.9
#= monotone.verdict = "refuted"
#$ check --set before=7.8 --set N=1
#= stable.verdict = "proved"
