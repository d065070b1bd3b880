import "material.pde"
axis x in [0, 1] nodes 3
