# A put on the geometric mean of four correlated assets, on uneven axes.
param n = 40, m = 10
param K = 100, r = 0.04, sigma = 0.3, rho = 0.4
axis a in [0, 5*K] nodes n cluster(K, K/3)
axis b in [0, 5*K] nodes n cluster(K, K/3)
axis c in [0, 5*K] nodes n cluster(K, K/3)
axis e in [0, 5*K] nodes n cluster(K, K/3)
time t in [0, 1] steps m
field u
equation d(u, t) = sigma^2/2*(a^2*d(u, a, a) + b^2*d(u, b, b) + c^2*d(u, c, c) + e^2*d(u, e, e))
                 + rho*sigma^2*(a*b*d(u, a, b) + a*c*d(u, a, c) + a*e*d(u, a, e)
                              + b*c*d(u, b, c) + b*e*d(u, b, e) + c*e*d(u, c, e))
                 + r*(a*d(u, a) + b*d(u, b) + c*d(u, c) + e*d(u, e)) - r*u
initial u = max(K - (a*b*c*e)^(1/4), 0)
boundary d(u, normal) = 0
boundary a = 0: u = K*exp(-r*t)
boundary b = 0: u = K*exp(-r*t)
boundary c = 0: u = K*exp(-r*t)
boundary e = 0: u = K*exp(-r*t)
solve hundsdorfer_verwer()
print price = at(u, a = K, b = K, c = K, e = K)
