# An import is found beside the file that names it, and a file that is named twice is read once.
# The one unknown is divided by 1 + 8*conductivity*dt.
import "inputs/rod.pde"
import "inputs/material.pde"
time t in [0, 1/16] steps 1
field u
equation d(u, t) = conductivity*d(u, x, x)
initial u = 1
boundary u = 0
solve backward_euler()
print centre = maximum(u)

#$ run
#= prints.centre = 0.5 +- 1e-15
#$ run --set conductivity=6
#= prints.centre = 0.25 +- 1e-15
