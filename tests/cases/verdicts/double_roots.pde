# A root of modulus 1 must be simple. With a = 0 every wave of v makes u grow linearly, and `drift`
# has a double root for the constants.
scheme drift() {
  first backward_euler()
  next - 2*u + prev = dt*(F(t + dt, next) - F(t, u))
}
param a = 0
axis x in [0, 1] nodes 256 periodic
time t in [0, 1] steps 100
field u, v
equation d(u, t) = a*d(u, x, x) + (1 - a)*d(v, x, x)
equation d(v, t) = a*d(v, x, x)
initial u = 0
initial v = sin(2*pi*x)
solve crank_nicolson()

#$ check
#= stable.verdict != "proved"
#$ check --set a=1
#= stable.verdict = "proved"
#$ check --set a=1 --solve 'drift()' --force
#= stable.verdict != "proved"
#= unconditional.verdict != "proved"
