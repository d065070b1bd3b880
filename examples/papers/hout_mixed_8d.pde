# In 't Hout and Welfert, table 1, k = 8: the least theta that is stable at every step size.
# This is the worst case of their proofs: every entry of the diffusion matrix is 1, and the step
# makes -theta*z_j equal to alpha. With beta = -1, three nodes an axis suffice.

param theta = 0.98, alpha = 1/7, count = 2
param slant = 1                             # 1 for a wave along the diagonal, 0 for one along x1

axis x1 in [0, 3] nodes 3 periodic
axis x2 in [0, 3] nodes 3 periodic
axis x3 in [0, 3] nodes 3 periodic
axis x4 in [0, 3] nodes 3 periodic
axis x5 in [0, 3] nodes 3 periodic
axis x6 in [0, 3] nodes 3 periodic
axis x7 in [0, 3] nodes 3 periodic
axis x8 in [0, 3] nodes 3 periodic
time t in [0, count*alpha/(3*theta)] steps count
field u
operator mixed = d(u, x1, x2, beta = -1) + d(u, x1, x3, beta = -1) + d(u, x1, x4, beta = -1)
               + d(u, x1, x5, beta = -1) + d(u, x1, x6, beta = -1) + d(u, x1, x7, beta = -1)
               + d(u, x1, x8, beta = -1) + d(u, x2, x3, beta = -1) + d(u, x2, x4, beta = -1)
               + d(u, x2, x5, beta = -1) + d(u, x2, x6, beta = -1) + d(u, x2, x7, beta = -1)
               + d(u, x2, x8, beta = -1) + d(u, x3, x4, beta = -1) + d(u, x3, x5, beta = -1)
               + d(u, x3, x6, beta = -1) + d(u, x3, x7, beta = -1) + d(u, x3, x8, beta = -1)
               + d(u, x4, x5, beta = -1) + d(u, x4, x6, beta = -1) + d(u, x4, x7, beta = -1)
               + d(u, x4, x8, beta = -1) + d(u, x5, x6, beta = -1) + d(u, x5, x7, beta = -1)
               + d(u, x5, x8, beta = -1) + d(u, x6, x7, beta = -1) + d(u, x6, x8, beta = -1)
               + d(u, x7, x8, beta = -1)

equation d(u, t) = laplace(u) + 2*mixed
initial u = cos(2*pi/3*(x1 + slant*(x2 + x3 + x4 + x5 + x6 + x7 + x8)))
solve hundsdorfer_verwer(theta = theta)

print size = sqrt(integral(u^2)) every count/2
