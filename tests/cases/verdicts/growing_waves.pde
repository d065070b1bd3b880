# The exponents are the square roots of -k^2 + 5ik, whose real parts all lie near 2.5. That growth is
# the equation's own.
axis x in [0, 1] nodes 512 periodic
time t in [0, 1] steps 6000
field u
equation d(u, t, t) = d(u, x, x) + 5*d(u, x)
initial u = sin(2*pi*x)
initial d(u, t) = 0
solve wave_explicit()

#$ check
#= stable.verdict != "refuted"
