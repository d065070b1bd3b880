# For 1 < g < 2, the second stage of tr_bdf2 is singular at z = (2 - g)/(1 - g).
#$ analyze 'tr_bdf2(g = 1.95)' --dims 2
#= unconditional = false
