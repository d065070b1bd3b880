# w drives u, and nothing acts back, so every eigenvalue of F is 0. Euler's step multiplies a mode by
# [1 z; 0 1], whose n-th power holds n*z. No step is short enough to keep that bounded.
axis x in [0, 1] nodes 8 periodic
time t in [0, 1] steps 10
field u, w
equation d(u, t) = d(w, x, x)
equation d(w, t) = 0
initial u = 0
initial w = sin(2*pi*x)
solve euler()

#$ check
#= stable.verdict != "proved"
#= stable.dt_max = null
