# A coefficient inside a spectral derivative cannot be implicit, but a constant one can precondition
# the iteration. The error is that of the tolerance.
scheme preconditioned() for steady {
  0 = F(t, u) + F[1](t, next) - F[1](t, u)
}

axis x in [0, 2*pi] nodes 48 periodic spectral
field u
let L(v) = d((2 + sin(x))*d(v, x), x) - v
let w = exp(cos(x))
equation -L(u) = -L(w)
split 2*d(u, x, x) - u
solve preconditioned()
exact u = w

#$ run
#= errors.u.max < 1e-9
