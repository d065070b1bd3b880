# Under d(w, t, t) = 0 every mode drifts, whatever the step. The search for a stable one must end.
axis x in [0, 1] nodes 8 periodic
time t in [0, 1] steps 10
field u, w
equation d(u, t, t) = d(w, x, x)
equation d(w, t, t) = 0
initial u = 0
initial w = sin(2*pi*x)
initial d(u, t) = 0
initial d(w, t) = 0
solve wave_explicit()

#$ check
#= stable.verdict != "proved"
#= unconditional.verdict != "proved"
