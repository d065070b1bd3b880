# Shifts and high derivatives on periodic axes. One Euler step multiplies cos(x)*cos(y), at the
# origin, by 1 + dt*(the sum of the stencils' symbols); with h = pi/3 those are -1, -1/2 and 1.
axis x in [0, 2*pi] nodes 6 periodic
axis y in [0, 2*pi] nodes 6 periodic
time t in [0, 0.1] steps 1
field u
equation d(u, t) = u[x+9] + 2*u[y-8] + 4*h(y)^4*d(u, y, y, y, y)
initial u = cos(x)*cos(y)
solve euler()
print origin = at(u, x = 0, y = 0)

#$ run
#= prints.origin = 1.2 +- 1e-14
