# A steady problem: flow along a square duct. The exact rate is 0.0351443.
# Try --solve 'peaceman_rachford_iteration(rho1 = 400, rho2 = 400)', and `pdec converge`.
param n = 65
axis x in [0, 1] nodes n
axis y in [0, 1] nodes n
field w
equation -laplace(w) = 1
boundary w = 0
solve direct()
print rate = integral(w)
