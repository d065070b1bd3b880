# A standing sound wave between the rigid walls of a room: the (2, 1) mode, for one period and a third.
# Its frequency is Rayleigh's, c/2*sqrt((2/Lx)^2 + (1/Ly)^2).

param c = 343, Lx = 6, Ly = 4, n = 24            # SI units; n cells to the metre
param frequency = c/2*sqrt((2/Lx)^2 + (1/Ly)^2)

axis x in [0, Lx] cells n*Lx
axis y in [0, Ly] cells n*Ly
time t in [0, 4/3/frequency] steps 20*n

field p
equation d(p, t, t) = c^2*laplace(p)
boundary d(p, normal) = 0

let mode = cos(2*pi*x/Lx)*cos(pi*y/Ly)
initial p = mode
initial d(p, t) = 0

solve wave_factorized(sigma = 1/3)

exact p = mode*cos(2*pi*frequency*t)
print amplitude = integral(p*mode)/integral(mode^2)
plot p to "room_mode.png"

#$ run
#= prints.amplitude = -0.5 +- 2e-3
#= errors.p.max < 2e-3
