# A rod with a source that is a sum of modes. Without it, the first mode decays exactly.
param alpha = 1, length = 1, n = 101, m = 200, modes = 3, heating = 0, blow = 0
param rate = alpha*(pi/length)^2, contact = 1

axis x in [0, length] nodes n
time t in [0, 0.1] steps m

field u
equation d(u, t) = alpha*d(u, x, x) + heating*sum(j in 1..modes: sin(j*pi*x/length))
                 + blow*log(0.05 - t*blow + 1 - blow)
initial u = 2 + sin(pi*x/length)
boundary x = 0: u = 2
boundary x = length: (1 - contact)*d(u, x) + u = 2

solve crank_nicolson()
print middle = at(u, x = length/2)
print expected = 2 + exp(-rate*t)
