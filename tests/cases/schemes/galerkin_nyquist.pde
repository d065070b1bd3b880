# The projection keeps the Nyquist cosine, and drops the modes that samples would alias.
param beyond = 0
axis x in [0, 1] nodes 16 periodic spectral galerkin
time t in [0, 1] steps 1
field u
equation d(u, t) = 0
initial u = cos(16*pi*x) + beyond*(sin(16*pi*x) + cos(22*pi*x))
solve euler()
exact u = cos(16*pi*x)

#$ run
#= errors.u.max < 1e-9
#$ run --set beyond=1
#= errors.u.max < 1e-9
