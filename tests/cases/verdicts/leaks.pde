# With insulated ends the total must stay. It does not if the parts hold a reaction that cancels only
# in their sum, or if the first cell has a coefficient of its own outside the derivative.
param reaction = 0, first = 1
axis x in [0, 1] cells 20
time t in [0, 0.1] steps 10
field u
equation d(u, t) = if(x < 0.05, first, 1)*d(u, x, x)
initial u = 1 + cos(pi*x)
boundary d(u, normal) = 0
split d(u, x, x) - reaction*x*u
solve crank_nicolson()

#$ check
#= conservative.verdict = "proved"
#$ check --set first=3
#= conservative.verdict = "refuted"
#$ check --set reaction=100 --solve 'douglas(theta = 1)'
#= conservative.verdict != "proved"
