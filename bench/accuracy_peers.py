"""Time the way to an error of 1e-4 on the heat equation, beside py-pde and FiPy, on one core.

usage: accuracy_peers.py PDEC [peers]

All have the same 64 by 64 cells, which cause about half of that error. Each method takes the fewest
steps that reach it, to within a tenth, and a peer's fastest method counts. Compiling is not timed.
"""

import math
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from measure import ROUNDS, Workload, arguments, run_pdec, show

CELLS, END, TOLERANCE = 64, 0.1, 1e-4
WAVE = np.sin(np.pi * (np.arange(CELLS) + 0.5) / CELLS)
START = np.outer(WAVE, WAVE)
EXPLICIT_STEPS = math.ceil(4 * END * CELLS**2)  # the fewest with which Euler's method is stable

# With so many steps, it gives the largest error and the seconds.
Method = Callable[[int], tuple[float, float]]


def error_of(values: Any) -> float:
    return float(np.abs(values - math.exp(-2 * np.pi**2 * END) * START).max())


def pdec_method(pdec: str, steps: int) -> tuple[float, float]:
    done = run_pdec(pdec, Workload("accurate2", CELLS, steps))
    return done.report["errors"]["u"]["max"], done.stepping


def py_pde_method(name: str, **options: Any) -> Method:
    import pde

    grid = pde.CartesianGrid([[0, 1], [0, 1]], CELLS)
    equation = pde.DiffusionPDE(bc={"value": 0})
    steppers: dict[int, Any] = {}

    def method(steps: int) -> tuple[float, float]:
        if steps not in steppers:
            solver = pde.solvers.registered_solvers()[name](equation, backend="numba", **options)
            steppers[steps] = solver.make_stepper(pde.ScalarField(grid, START), dt=END / steps)
            steppers[steps](pde.ScalarField(grid, START), 0.0, END)  # it compiles
        state = pde.ScalarField(grid, START)
        start = time.perf_counter()
        steppers[steps](state, 0.0, END)
        return error_of(state.data), time.perf_counter() - start

    return method


def fipy_method(solver_name: str, steps: int) -> tuple[float, float]:
    """Crank and Nicolson's scheme."""
    import fipy

    mesh = fipy.Grid2D(nx=CELLS, ny=CELLS, dx=1 / CELLS, dy=1 / CELLS)
    u = fipy.CellVariable(mesh=mesh, value=START.flatten())
    u.constrain(0, mesh.exteriorFaces)
    equation = fipy.TransientTerm() == fipy.DiffusionTerm(0.5) + fipy.ExplicitDiffusionTerm(0.5)
    solver = getattr(fipy, solver_name)(tolerance=1e-7)
    start = time.perf_counter()
    for _ in range(steps):
        equation.solve(var=u, dt=END / steps, solver=solver)
    return error_of(u.value.reshape(CELLS, CELLS)), time.perf_counter() - start


def fewest_steps(method: Method, steps: int) -> int:
    while not method(steps)[0] <= TOLERANCE:
        steps = math.ceil(1.1 * steps)
    return steps


def peers() -> dict[str, dict[str, tuple[Method, int]]]:
    """Their methods, each with the steps from which to search."""
    return {
        "py-pde": {
            "Euler": (py_pde_method("euler", adaptive=False), EXPLICIT_STEPS),
            "Runge-Kutta": (
                py_pde_method("runge-kutta", adaptive=False),
                EXPLICIT_STEPS * 18 // 25,
            ),
            "SciPy's RK23": (py_pde_method("scipy", method="RK23", rtol=1e-4, atol=1e-5), 100),
        },
        "FiPy": {
            "LU": (partial(fipy_method, "LinearLUSolver"), 15),
            "conjugate gradients": (partial(fipy_method, "LinearPCGSolver"), 15),
        },
    }


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("peers"):
        return
    warnings.simplefilter("ignore")
    own = partial(pdec_method, pdec)
    own_steps = fewest_steps(own, 6)
    for peer, methods in peers().items():
        steps = {name: fewest_steps(*search) for name, search in methods.items()}
        own_times, times = [], []
        for _ in range(ROUNDS):
            own_times.append(own(own_steps)[1])
            times += [(method(steps[name])[1], name) for name, (method, _) in methods.items()]
        seconds, best = min(times)
        text = f"times {peer}; {steps[best]} steps by {best}, against {own_steps}"
        show("heat to 1e-4", seconds / min(own_times), text)


if __name__ == "__main__":
    main()
