#!/usr/bin/python3
"""Measure what early exercise, saving a series and reading a large CSV file cost.

usage: files.py PDEC [files]
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measure import HERE, arguments, best_ratio, run

PUT = """
axis s in [0, 400] nodes 4001 cluster(100, 10)
time t in [0, 1] steps 2000
field u
equation d(u, t) = 0.15^2*s^2/2*d(u, s, s) + 0.03*s*d(u, s) - 0.03*u
initial u = max(100 - s, 0)
boundary u = max(100 - s, 0)
solve crank_nicolson()
"""
PLATE = """
param n = 1025, m = 60
axis x in [0, 1] cells n
axis y in [0, 1] cells n
time t in [0, 0.01] steps m
field u
equation d(u, t) = laplace(u)
initial u = x*y
boundary u = 0
solve douglas()
"""


def seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


class Runner:
    def __init__(self, pdec: str, folder: Path):
        self.pdec = pdec
        self.folder = folder

    def words(self, text: str) -> list[str]:
        (self.folder / "p.pde").write_text(text)
        return [self.pdec, str(self.folder / "p.pde"), "--out-dir", str(self.folder), "--json"]

    def stepping(self, text: str, *options: str) -> float:
        return run(*self.words(text), "--threads", "1", *options).stepping

    def peak_bytes(self, text: str) -> int:
        return run(*self.words(text)).peak_bytes


def american_over_european(runner: Runner, text: str, payoff: str, *options: str) -> float:
    return best_ratio(
        lambda: runner.stepping(f"{text}\nconstraint u >= {payoff}", *options),
        lambda: runner.stepping(text, *options),
    )


def frames_in_memory(runner: Runner, name: str) -> float:
    extra = runner.peak_bytes(f'{PLATE}save u to "{name}" every 1') - runner.peak_bytes(PLATE)
    return extra / (8 * 1025**2)


def pdec_over_loadtxt(runner: Runner) -> float:
    """pdec's whole process, which also compiles and takes a step, over NumPy's reading alone."""
    size = 2000
    path = runner.folder / "c.csv"
    np.savetxt(path, np.random.default_rng(1).random((size, size)), delimiter=",")
    text = PLATE.replace("initial u = x*y", 'data c(x, y) = "c.csv"\ninitial u = c')
    return best_ratio(
        lambda: seconds_of(lambda: runner.stepping(text, "--set", f"n={size}", "--set", "m=1")),
        lambda: seconds_of(lambda: np.loadtxt(path, delimiter=",")),
    )


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("files"):
        return
    heston = (HERE / "workloads/heston.pde").read_text()
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(pdec, Path(folder))
        for name, text in (("Black-Scholes", PUT), ("Heston", heston)):
            payoff = "max(100 - s, 0)" if text == PUT else "max(s - K, 0)"
            print(
                f"{name:13} American / European {american_over_european(runner, text, payoff):.2f}"
            )
        for name in ("u.npy", "u.npz", "u.vtr"):
            print(f"{name:13} frames in memory, of 61 {frames_in_memory(runner, name):.2f}")
        print(f"100 MB of CSV pdec / numpy.loadtxt {pdec_over_loadtxt(runner):.2f}")


if __name__ == "__main__":
    main()
