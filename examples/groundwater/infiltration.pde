# Richards' equation: steady infiltration into a block of dry soil that is wetted along its top.
# The conductivity is exponential in the pressure head p (metres), which gave Tracy (2006) a closed form.

param alpha = 0.164, L = 15.24, dry = -15.24, n = 80

axis x in [0, L] nodes n + 1
axis z in [0, L] nodes n + 1 cluster(L, L/5)

field p
let K(head) = exp(alpha*head)
equation div(K(p)*d(p, x), x) + div(K(p)*(d(p, z) + 1), z) = 0

let wetted(share) = log(K(dry) + (1 - K(dry))*share*sin(pi*x/L))/alpha
initial p = wetted(z/L)                          # the first guess
boundary p = dry
boundary z = L: p = wetted(1)

solve direct()

let beta = sqrt(alpha^2/4 + (pi/L)^2)
exact p = wetted(exp(alpha*(L - z)/2)*sinh(beta*z)/sinh(beta*L))
print centre = at(p, x = L/2, z = L/2)
plot p to "infiltration.png"

#$ run
#= prints.centre = -5.773854 +- 3e-3
#= errors.p.l2 < 0.08
