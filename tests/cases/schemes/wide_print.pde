# Five-point differences in a print, beside ends that have ghosts. All are exact for a parabola.
scheme hold() {
  next = u
}

axis x in [0, 1] nodes 9 cluster(0.2, 0.5)
time t in [0, 1] steps 1
field u
equation d(u, t) = 0
initial u = x^2
boundary d(u, x) = 2*x
solve hold()
print slope = maximum(abs(d(u, x, central4) - 2*x))
print curvature = maximum(abs(d(u, x, x, central4) - 2))

#$ run
#= prints.slope < 1e-12
#= prints.curvature < 1e-11
