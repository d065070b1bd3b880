# A slab of steel, 10 cm thick, that cools by radiation. Its conductivity falls as it gets hotter.
param sigma = 5.67e-8, emissivity = 0.8, ambient = 300
axis x in [0, 0.05] cells 100
time t in [0, 3600] steps 120
field T
let conductivity = 54 - 0.025*(T - 273)
equation 7850*600*d(T, t) = div(conductivity*d(T, x), x)
initial T = 1200
boundary x = min: d(T, x) = 0               # the middle of the slab
boundary x = max: -conductivity*d(T, x) = emissivity*sigma*(T^4 - ambient^4)
solve tr_bdf2()
print core = at(T, x = min) every 30
print loss = flux(-conductivity*d(T, x), x = max)
