# The regularizer is constant, so its norm serves every step. A weight that changes in time has no
# proof, and is followed along the run: theta = 0.1 is unstable at this step.
scheme fading() {
  (next - u)/dt = if(t < 0.5, 1, 0.1)*F(t + dt, next) + if(t < 0.5, 0, 0.9)*F(t, u)
}
param rise = 1
axis x in [0, 1] nodes 21
time t in [0, 1] steps 100
field u
equation d(u, t) = div((1 + rise*x*t)*d(u, x), x)
initial u = sin(pi*x)
boundary u = 0
split d(u, x, x)
solve regularized()

#$ check
#= unconditional.verdict = "proved"
#= stable.by = "energy"
#$ check --solve 'regularized(sigma = 0.6)'
#= exit = 3
#$ check --solve 'fading()' --set rise=0
#= exit = 3
