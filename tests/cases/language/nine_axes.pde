# With three nodes and fixed ends, each axis leaves one unknown, whose second difference is -8u.
# Each of the nine factors then divides by 1 + 8*dt = 2.
axis a in [0, 1] nodes 3
axis b in [0, 1] nodes 3
axis c in [0, 1] nodes 3
axis e in [0, 1] nodes 3
axis f in [0, 1] nodes 3
axis g in [0, 1] nodes 3
axis p in [0, 1] nodes 3
axis q in [0, 1] nodes 3
axis r in [0, 1] nodes 3
time t in [0, 1/8] steps 1
field u
equation d(u, t) = laplace(u)
initial u = 512
boundary u = 0
solve approximate_factorization()
print centre = maximum(u)

#$ run
#= points = 19683
#= prints.centre = 1 +- 1e-14
