# Too large to factor. The differences are exact for this solution, so the error is the solver's.
param wind = 0
axis x in [0, 1] nodes 31
axis y in [0, 1] nodes 32
axis z in [0, 1] nodes 33
field u
let w = (1 + x^2)*(2 - y^2)*(1 + z + z^2)
equation laplace(u) - wind*d(u, x) = laplace(w) - wind*d(w, x)
boundary u = w
boundary z = 0: d(u, z) = d(w, z)
exact u = w

#$ run
#= stderr has "direct()"
#= errors.u.max < 1e-9
#$ run --set wind=40
#= errors.u.max < 1e-9
