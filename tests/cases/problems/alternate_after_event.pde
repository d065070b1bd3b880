# Step 2 is reversed, although it is a `first`. The value is from dense matrices in NumPy.
scheme three() {
  first approximate_factorization()
  Y = u + 0*prev + dt*F[1](t + dt, Y)
  next = Y + dt*F[2](t + dt, next)
}
axis x in [0, 4] nodes 5
axis y in [0, 4] nodes 5
time t in [0, 1] steps 2
field u
equation d(u,t) = (1 + y)*d(u,x,x) + (1 + x^2)*d(u,y,y)
initial u = 1
boundary u = 0
event t = 0.5: u = u
solve three() with alternate = true
print a = at(u, x = 1, y = 2)
#$ run
#= prints.a = 0.0857071539 +- 1e-10
