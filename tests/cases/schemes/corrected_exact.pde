# This solution has no error from the differences, from the trapezoid rule or from the product of the
# parts. What a split scheme gets wrong is then only its stages' boundary values.
axis x in [0, 1] nodes 7
axis y in [0, 1] nodes 6 cluster(0.2, 0.5)
axis z in [0, 1] nodes 5
time t in [0, 1] steps 4
field u
let w = t*(x^2 + 2*y^2 + 3*z^2)
equation d(u, t) = laplace(u) + d(w, t) - laplace(w)
initial u = w
boundary u = w
boundary z = 0: d(u, z) = 0
exact u = w
solve douglas() with boundaries = corrected

#$ run
#= errors.u.max < 1e-13
#$ run --solve 'douglas() with boundaries = corrected, alternate = true'
#= errors.u.max < 1e-13
#$ run --solve 'hundsdorfer_verwer(theta = 1/2) with boundaries = corrected'
#= errors.u.max < 1e-13
#$ run --solve 'douglas()'
#= errors.u.max > 1e-3
