param conductivity = 2
