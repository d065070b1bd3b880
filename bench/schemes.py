#!/usr/bin/python3
"""Time each family of schemes beside a peer, on one core, and print the ratios.

usage: schemes.py PDEC [WORKLOAD...]      the line solvers go by the name `lines`

Needs Debian's python3-scipy. The two sides take turns, and each one's best time counts.
"""

import math
import os
import time
from typing import NamedTuple

from measure import HERE, ROUNDS, Workload, arguments, require_agreement, run, run_pdec

POISSON_NODES = 1025


class Grid(NamedTuple):
    n: int
    steps: int


class Scheme(NamedTuple):
    workload: str
    solve: str
    peer: str = "heat2"  # Douglas's scheme on the same grid


class LineTrial(NamedTuple):
    workload: str
    grid: Grid
    solve: str  # up to the option `lines`
    reductions: int


GRIDS = [Grid(257, 1000), Grid(1025, 100), Grid(2049, 30)]
SCHEMES = [
    Scheme("layers2", "factorized3_forward()"),
    Scheme("layers2", "factorized3_central()"),
    Scheme("layers2", "factorized3_second()"),
    Scheme("wave2", "wave_factorized()"),
    Scheme("penta2", "douglas()"),
    Scheme("cyclic2", "douglas()", peer="torus2"),
    Scheme("triangular2", "factorized()"),
]
# The reductions are deep enough for these steps to be stable.
LINE_TRIALS = [
    LineTrial("heat1", Grid(4001, 5000), "crank_nicolson() with", 7),
    LineTrial("heat2", Grid(257, 1000), "douglas() with", 3),
    LineTrial("heat2", Grid(2049, 20), "douglas() with", 6),
    LineTrial(
        "burgers2",
        Grid(129, 200),
        "peaceman_rachford() with linearize = picard, iterations = 2,",
        3,
    ),
]
SPECTRAL_GRIDS = [Grid(64, 400), Grid(256, 25), Grid(1024, 3), Grid(61, 100), Grid(1021, 1)]


def step_seconds(pdec: str, scheme: Scheme, grid: Grid) -> float:
    done = run_pdec(pdec, Workload(scheme.workload, *grid), "--solve", scheme.solve)
    return done.stepping / grid.steps


def beside_douglas(pdec: str, scheme: Scheme) -> str:
    ratios = []
    for grid in GRIDS:
        own_times, peer_times = [], []
        for _ in range(ROUNDS):
            own_times.append(step_seconds(pdec, scheme, grid))
            peer_times.append(step_seconds(pdec, Scheme(scheme.peer, "douglas()"), grid))
        ratios.append(f"{min(own_times) / min(peer_times):.2f} at {grid.n}")
    return f"{scheme.workload:11} {scheme.solve:22} Douglas steps: {', '.join(ratios)}"


def beside_exact_lines(pdec: str, trial: LineTrial) -> str:
    """Each line solver's time for a step, as a ratio to that of `lines = exact`."""
    solvers = [
        "exact",
        "thomas",
        f"explicit_implicit({trial.reductions})",
        "partition(8)",
        "cyclic_reduction",
    ]
    best = dict.fromkeys(solvers, math.inf)
    for _ in range(ROUNDS):
        for solver in solvers:
            scheme = Scheme(trial.workload, f"{trial.solve} lines = {solver}")
            best[solver] = min(best[solver], step_seconds(pdec, scheme, trial.grid))
    ratios = [f"{solver} {best[solver] / best['exact']:.2f}" for solver in solvers[1:]]
    return f"{trial.workload:11} n = {trial.grid.n}, over exact lines: {', '.join(ratios)}"


def spectral_growth(pdec: str) -> str:
    """A step's time over N log N, as a ratio to that on the first grid."""
    costs = []
    for grid in SPECTRAL_GRIDS:
        scheme = Scheme("spectral2", "douglas()")
        seconds = min(step_seconds(pdec, scheme, grid) for _ in range(ROUNDS))
        costs.append(seconds / (grid.n**2 * math.log(grid.n**2)))
    ratios = [f"{c / costs[0]:.2f} at {g.n}" for c, g in zip(costs, SPECTRAL_GRIDS, strict=True)]
    return f"spectral2   time over N log N: {', '.join(ratios)}"


def solve_with_scipy(nodes: int) -> tuple[float, float]:
    """The value at the centre, and the seconds in spsolve alone."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy
    import scipy.sparse
    import scipy.sparse.linalg

    inner = nodes - 2
    line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(inner, inner))
    matrix = (scipy.sparse.kronsum(line, line) * (nodes - 1) ** 2).tocsc()
    start = time.perf_counter()
    solution = scipy.sparse.linalg.spsolve(matrix, numpy.ones(inner**2))
    return solution[inner**2 // 2], time.perf_counter() - start


def beside_spsolve(pdec: str) -> str:
    program = [f"{HERE}/workloads/poisson2.pde", "--set", f"n={POISSON_NODES}"]
    done = run(pdec, "run", *program, "--threads", "1", "--json")
    centre, seconds = solve_with_scipy(POISSON_NODES)
    require_agreement("poisson2", done.answer, centre, 1e-8)
    ratio = sum(done.report["seconds"].values()) / seconds
    gigabytes = done.peak_bytes / 1e9
    return f"poisson2    {ratio:.2f} of spsolve's time at {POISSON_NODES}, in {gigabytes:.2f} GB"


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    for scheme in SCHEMES:
        if is_wanted(scheme.workload):
            print(beside_douglas(pdec, scheme), flush=True)
    if is_wanted("lines"):
        for trial in LINE_TRIALS:
            print(beside_exact_lines(pdec, trial), flush=True)
    if is_wanted("spectral2"):
        print(spectral_growth(pdec), flush=True)
    if is_wanted("poisson2"):
        print(beside_spsolve(pdec), flush=True)


if __name__ == "__main__":
    main()
