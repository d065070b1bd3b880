# delta, average and long sums, on a state that does not change. Each value is worked out by hand.
axis x in [0, 1] nodes 5
axis y in [0, 2] cells 4 periodic
time t in [0, 1] steps 1
field u
equation d(u, t) = 0*u
initial u = x^2
boundary u = x^2
solve euler()
# A point source keeps its mass and its first moment, also at an end and across the seam.
print mass = integral(delta(x, 0.1)*delta(y, 1.9))
print moment = integral(x*delta(x, 0.6))/2
print seam = integral(delta(y, 1.9)*(y < 0.5))
# The midpoint rule with 32 points gives x^2 + (1 - 1/32^2)*h^2/12; an end node keeps its value.
print inside = at(average(x^2, x), x = 0.5)
print end = at(average(x^2, x), x = 1)
print nested = at(average(average((x > 0.5)*(y > 0.75), x), y), x = 0.5, y = 0.75)
print squares = sum(j in 1..1000: j^2)
print triangle = sum(i in 1..50: sum(j in 1..i: 1))
print geometric = at(sum(j in 0..99: x^j), x = 0.5)
print powers = 2^-1^2 + 2^(-1)^2
print face = flux(d(u, x), x = max)

#$ run
#= prints.mass = 1 +- 1e-14
#= prints.moment = 0.6 +- 1e-14
#= prints.seam = 0.3 +- 1e-14
#= prints.inside = 0.2552032470703125 +- 1e-14
#= prints.end = 1 +- 1e-14
#= prints.nested = 0.25 +- 1e-14
#= prints.squares = 333833500
#= prints.triangle = 1275
#= prints.geometric = 2 +- 1e-14
#= prints.powers = 2.5
#= prints.face = 3.5 +- 1e-13
