"""What the benchmarks share: running a solver, and letting two sides take turns."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
ROUNDS = 5


class Workload(NamedTuple):
    name: str
    n: int
    steps: int

    def __str__(self) -> str:
        return f"{self.name} {self.n}"

    def words(self) -> list[str]:
        sizes = ["--set", f"n={self.n}", "--set", f"m={self.steps}"]
        return [f"{HERE}/workloads/{self.name}.pde", *sizes]


class Run(NamedTuple):
    report: Any
    wait: float  # seconds of the whole process
    peak_bytes: int

    @property
    def answer(self) -> float:
        return float(next(iter(self.report["prints"].values())))

    @property
    def stepping(self) -> float:
        return float(self.report["seconds"]["stepping"])

    @property
    def per_point(self) -> float:
        """The seconds of a point and step."""
        return self.stepping / float(self.report["points"] * self.report["steps"])


def run(*command: str) -> Run:
    """Of a command that writes pdec's JSON. Its warnings would only clutter the table."""
    with tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as process:
            assert process.stdout
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        wait = time.perf_counter() - start
        if status != 0:
            errors.seek(0)
            sys.exit(f"{' '.join(command)} failed: {errors.read()}")
    report = json.loads(output)
    if isinstance(report, dict) and "errors" in report:
        check_errors(report["errors"], command)
    return Run(report, wait, usage.ru_maxrss * 1024)


def check_errors(errors: Any, command: Sequence[str]) -> None:
    for error in errors.values():
        if not error["max"] < 1e-3:
            sys.exit(f"{' '.join(command)} is off its exact solution by {error['max']}")


def run_pdec(pdec: str, workload: Workload, *options: str, threads: int = 1) -> Run:
    return run(pdec, "run", *workload.words(), *options, "--threads", str(threads), "--json")


def best_ratio(
    first: Callable[[], float],
    second: Callable[[], float],
    rounds: int = ROUNDS,
    pick: Callable[[list[float]], float] = min,
) -> float:
    """The two take turns, and each one's best time counts."""
    times = [(first(), second()) for _ in range(rounds)]
    return pick([one for one, _ in times]) / pick([other for _, other in times])


def require_agreement(what: object, ours: float, theirs: float, tolerance: float) -> None:
    if not abs(ours - theirs) <= tolerance * abs(theirs):
        sys.exit(f"{what}: {ours} differs from the peer's {theirs}")


def show(what: object, ratio: float, text: str) -> None:
    print(f"{what!s:24} {ratio:8.2f} {text}", flush=True)


def arguments(usage: str | None) -> tuple[str, Callable[[str], bool]]:
    """The path of pdec, and whether a name was asked for. Without any, all are."""
    if len(sys.argv) < 2:
        sys.exit(usage)
    pdec, *names = sys.argv[1:]
    return pdec, lambda name: not names or name in names
