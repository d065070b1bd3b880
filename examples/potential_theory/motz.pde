# Motz's problem (1947): Laplace's equation where the condition changes type in the middle of a side,
# so that the solution has a square-root singularity there. The values are from the series in
# r^(j + 1/2)*cos((j + 1/2)*angle), whose first coefficient is the well-known 401.1624537.

param n = 100

axis x in [-1, 1] cells 2*n cluster(0, 0.002)
axis y in [0, 1] cells n cluster(0, 0.002)

field u
equation laplace(u) = 0

boundary d(u, normal) = 0
boundary x = 1: u = 500
boundary y = 0 where x < 0: u = 0

solve direct()

print above = at(u, x = 0, y = 0.5)
print left = at(u, x = -0.5, y = 0.5)
print right = at(u, x = 0.5, y = 0)
plot u to "motz.png"

#$ run
#= prints.above = 176.0454 +- 0.2
#= prints.left = 88.4548 +- 0.1
#= prints.right = 317.0632 +- 0.08
