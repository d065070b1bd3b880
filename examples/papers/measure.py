"""Runs the programs of this directory, and reads figures from the reports."""

import json
import math
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
RUN_FAILED = 4
LIMIT_MARGIN = 0.001


class RunError(Exception):
    """pdec did not finish."""


class UnstableError(RunError):
    """The values overflowed."""


class Program(NamedTuple):
    """A program with its options. Keyword arguments of the methods replace its parameters."""

    pdec: str
    name: str
    options: tuple[str, ...] = ()

    def solving(self, scheme: str) -> "Program":
        return self._replace(options=(*self.options, f"--solve={scheme}"))

    def setting(self, **parameters: float) -> "Program":
        settings = [f"--set={name}={value!r}" for name, value in parameters.items()]
        return self._replace(options=(*self.options, *settings))

    def report(self, *command: str) -> Any:
        # Many runs are at or past a limit of stability on purpose, hence --force.
        words = [self.pdec, *command, str(HERE / f"{self.name}.pde"), *self.options]
        words += ["--force", "--threads=1", "--json"]
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode == 0:
            return json.loads(done.stdout)
        overflowed = done.returncode == RUN_FAILED and "not finite" in done.stderr
        kind = UnstableError if overflowed else RunError
        raise kind(f"exit {done.returncode} from {' '.join(words)}\n{done.stderr}")

    def run(self, **parameters: float) -> Any:
        return self.setting(**parameters).report("run")

    def printed(self, name: str, **parameters: float) -> float:
        return float(self.run(**parameters)["prints"][name])

    def error(self, **parameters: float) -> float:
        return max(float(error["max"]) for error in self.run(**parameters)["errors"].values())

    def growth(self, **parameters: float) -> float:
        """The factor of one step, from the second half of the series `size`."""
        report = self.run(**parameters)
        _, middle, last = report["series"]["size"]["value"]
        return float((last / middle) ** (2 / report["steps"])) if middle else 0.0

    def order(self, refine: str = "both", levels: int = 4) -> float:
        """The observed order of the largest error, in the field where it is lowest."""
        report = self.report("converge", f"--in={refine}", f"--levels={levels}")
        return min(float(order["max"]) for order in report["orders"]["errors"].values())

    def parabolic_order(self, n: int, count: int) -> float:
        """The observed order in the spacing, when the step shrinks with its square."""
        return math.log2(self.error(n=n, count=count) / self.error(n=2 * n, count=4 * count))


def limit(growth: Callable[[float], float], guess: float, margin: float = LIMIT_MARGIN) -> float:
    """Where the growth passes 1, from a run on either side of the guess; NaN if it is not there."""
    below, above = growth(guess - margin) - 1, growth(guess + margin) - 1
    if below * above >= 0:
        return math.nan
    return guess - margin + 2 * margin * below / (below - above)
