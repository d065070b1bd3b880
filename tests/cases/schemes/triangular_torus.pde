# On a periodic axis, lower and upper go by the points' numbers, so the first point's wrapped
# neighbour is an upper one. With h = 1, lower(A) has the rows (-1, 0, 0), (1, -1, 0) and (1, 1, -1).
# One step from u = (1, 0, 0) solves (I - lower(A)) v = A u = (-2, 1, 1): v = (-1, 0, 0). Then
# (I - upper(A)) w = v gives w = (-1/2, 0, 0).
axis x in [0, 3] nodes 3 periodic
axis y in [0, 1] nodes 2 periodic
param across = 0
time t in [0, 1] steps 1
field u
operator A = d(u, x, x) + across*d(u, y, y)
equation d(u, t) = A
initial u = x < 0.5
split lower(A), upper(A)
solve factorized(sigma = 1)
print first = at(u, x = 0, y = 0)
print last = at(u, x = 2, y = 0.5)

#$ run
#= prints.first = 0.5 +- 1e-14
#= prints.last = 0 +- 1e-14
