# A wall of plaster, mineral wool and brick is at 20 C when the air outside drops to -10 C.
# The cell faces, and the materials cell by cell, come from files. The answers are from the layers'
# transfer matrices (Carslaw and Jaeger, chapter 12), with the Laplace transform inverted numerically.

param room = 20, outdoors = -10, film_in = 7.7, film_out = 25, hour = 3600   # SI units

axis x cells "inputs/wall_faces.csv"
time t in [0, 12*hour] step 120
data k(x) = "inputs/wall_conductivity.csv"
data capacity(x) = "inputs/wall_capacity.csv"

field T
equation capacity*d(T, t) = div(harmonic(k)*d(T, x), x)
initial T = room

boundary x = min: -k*d(T, normal) = film_in*(T - room)
boundary x = max: -k*d(T, normal) = film_out*(T - outdoors)

solve crank_nicolson()
start backward_euler() steps 2 substeps 2

print inside = at(T, x = 0) every 180
print outside = at(T, x = 0.18)
plot T to "layered_wall.png" every 30

#$ run
#= prints.inside = 17.99085 +- 3e-4
#= prints.outside = -8.988917 +- 8e-4
#= series.inside.value.1 = 18.54424 +- 6e-4
