# One axis, with a constraint and an event that reads the other ranks' values.
axis s in [0, 300] nodes 63 cluster(100, 20)
time t in [0, 1] steps 20
field u
equation d(u, t) = 0.02*s^2*d(u, s, s) + 0.05*s*d(u, s) - 0.05*u
initial u = max(100 - s, 0)
boundary s = 0: u = 100
boundary s = max: free
constraint u >= max(100 - s, 0)
event t = 0.43: u = at(u, s = s - 25)
solve tr_bdf2()
print price = at(u, s = 100)
save u to "u.npy"
