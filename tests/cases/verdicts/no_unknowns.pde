# Both points are fixed.
axis x in [0, 1] nodes 2
time t in [0, 1] steps 10
field u
equation d(u, t) = d(u, x, x)
initial u = 1
boundary u = 0
solve euler()

#$ check
#= stable.verdict = "proved"
#$ run
#= steps = 10
