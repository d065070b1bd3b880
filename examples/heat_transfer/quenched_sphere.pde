# A steel ball at 850 C is dropped into a bath at 40 C; the Biot number is 2.
# The temperatures are from the eigenfunction series (Carslaw and Jaeger, chapter 9).

param R = 0.025, k = 25, rho = 7800, c = 600, film = 2000   # SI units
param n = 60

axis r in [0, R] nodes n + 1 spherical
time t in [0, 60] steps 4*n

field T
equation rho*c*d(T, t) = k*laplace(T)
initial T = 850
boundary r = R: -k*d(T, r) = film*(T - 40)

solve crank_nicolson()
start backward_euler() steps 2 substeps 2

print centre = at(T, r = 0) every 2*n
print surface = at(T, r = R)
print volume = integral(1)
print mean = integral(T)/volume
plot T to "quenched_sphere.png" every n/3

#$ run
#= prints.centre = 185.1694 +- 0.02
#= prints.surface = 104.1841 +- 8e-3
#= prints.mean = 133.5654 +- 0.01
#= prints.volume = 6.544984695e-5 +- 1e-13
#= series.centre.value.1 = 455.8013 +- 0.06
