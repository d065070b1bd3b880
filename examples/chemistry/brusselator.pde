# The Brusselator with diffusion, as in Hairer and Wanner's book on stiff equations (section IV.1).
# The values are from Chebyshev collocation, converged to the digits shown.

param A = 1, B = 3, alpha = 1/50, n = 100

axis x in [0, 1] nodes n + 1
time t in [0, 10] steps 10*n

field u, v
equation d(u, t) = alpha*d(u, x, x) + A + u^2*v - (B + 1)*u
equation d(v, t) = alpha*d(v, x, x) + B*u - u^2*v

initial u = 1 + sin(2*pi*x)
initial v = 3
boundary u = 1
boundary v = 3

solve craig_sneyd()                              # diffusion implicit, reactions explicit

print u_middle = at(u, x = 0.5) every 5*n
print v_middle = at(v, x = 0.5)
save u, v to "brusselator.npz" every n
plot u, v to "brusselator.png" every n/2

#$ run
#= prints.u_middle = 0.429855 +- 4e-5
#= prints.v_middle = 3.688137 +- 4e-4
#= series.u_middle.value.1 = 0.6727726 +- 2e-4
#$ run --solve 'crank_nicolson()' --set n=50
#= prints.u_middle = 0.429855 +- 2e-5
#= prints.v_middle = 3.688137 +- 5e-4
