# A long run of regions is merged into one, and the later statement must still win. The steady state
# is a straight line between the nodes that are fixed: 7 at x = 0.1, 2 at 0.3, 9 at 0.5, 8 at 0.7.
axis x in [0, 1] nodes 21
field u
equation d(u, x, x) = 0
boundary where x == 0.1: u = 1
boundary where x == 0.3: 2*u = 4
boundary where x == 0.5: u = 3
boundary where x == 0.7: u = log(x - 0.6)
boundary where x == 0.5: u = 5
boundary where x == 1: u = 6
boundary where x == 0.1: u = 70*x
boundary where x == 0.7: u = 8
boundary where x == 0.5: u = 9
boundary where x == 0: u = 1
boundary x = 0: u = 3
boundary x = 1: free
print first = at(u, x = 0.05)
print second = at(u, x = 0.2)
print third = at(u, x = 0.4)
print fourth = at(u, x = 0.6)
print fifth = at(u, x = 0.85)

#$ run
#= prints.first = 5 +- 1e-12
#= prints.second = 4.5 +- 1e-12
#= prints.third = 5.5 +- 1e-12
#= prints.fourth = 8.5 +- 1e-12
#= prints.fifth = 7 +- 1e-12
