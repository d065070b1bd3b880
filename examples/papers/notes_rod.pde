# Lecture notes, section 1.2: a rod of three nodes, heated at z = 0, and insulated at z = 1 by
# making the last two values equal. Its middle follows 1 - exp(-4t).

param T = 0.25

axis z in [0, 1.5] nodes 4                  # a second heated end keeps those two values equal
time t in [0, T] steps 200
field u

equation d(u, t) = d(u, z, z)
initial u = 0
boundary u = 1
solve runge_kutta4()

print middle = at(u, z = 0.5)
