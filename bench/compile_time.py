#!/usr/bin/python3
"""Measure how the wait for a first run grows with the program, in each way in which one can grow.

usage: compile_time.py PDEC [compile]
"""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from measure import arguments, run, show

GRID = """axis x in [0, 1] nodes 129
axis y in [0, 1] nodes 129
time t in [0, 1e-3] steps 2
"""
FIELD = "field u\ninitial u = x*y\nboundary u = 0\n"


def heat(terms: str = "0", before: str = "", after: str = "", solve: str = "douglas()") -> str:
    equation = f"equation d(u, t) = laplace(u) + {terms}\n"
    return f"{GRID}{FIELD}{before}{equation}solve {solve}\n{after}"


def lines(count: int, pattern: str) -> str:
    """`{0}` counts from 1, and `{1}` is one less."""
    return "".join(pattern.format(number + 1, number) + "\n" for number in range(count))


def terms(count: int, pattern: str) -> str:
    return " + ".join(pattern.format(number + 1) for number in range(count))


def fields(count: int) -> str:
    field = "field u{0}\ninitial u{0} = x*y\nboundary u{0} = 0\n"
    equation = "equation d(u{0}, t) = {0}*laplace(u{0})"
    return GRID + lines(count, field + equation) + "solve douglas()\n"


def stages(count: int) -> str:
    stage = f"Y[j] = Y[j-1] + dt/{count}*(F[1](t, Y[j]) + F[2](t, Y[j-1]))"
    scheme = (
        f"scheme s() {{\nY[0] = u\nfor j in 1..{count} {{\n{stage}\n}}\nnext = Y[{count}]\n}}\n"
    )
    return heat(before=scheme, solve="s()").replace("1e-3", "1e-6")


# The usual size, and the program of a size.
PROGRAMS: dict[str, tuple[int, Callable[[int], str]]] = {
    "parameters": (1000, lambda n: heat(f"p{n}", "param p0 = 1\n" + lines(n, "param p{0} = {0}"))),
    "functions": (1000, lambda n: heat(f"f{n}(x)", lines(n, "let f{0}(a) = sin({0}*a)"))),
    "sources": (50, lambda n: heat(terms(n, "sin({0}*x)*cos({0}*y*t)"))),
    "derivatives": (10, lambda n: heat(terms(n, "div((2 + sin({0}*x*y))*d(u, x), x)"))),
    "nonlinear terms": (10, lambda n: heat(terms(n, "sin({0}*u)"))),
    "fields": (3, fields),
    "stages": (10, stages),
    "parts of an end": (
        5,
        lambda n: heat(after=lines(n, "boundary y = 0 where x > {0}/99: u = {0}")),
    ),
    "regions": (5, lambda n: heat(after=lines(n, "boundary where x + y < 1/{0}: u = {0}"))),
    "events": (10, lambda n: heat(after=lines(n, "event t = 5e-4: u = u + {0}*x"))),
    "prints": (50, lambda n: heat(after=lines(n, "print p{0} = integral(u*x^{0})"))),
}


def wait(pdec: str, text: str) -> float:
    """Without a code cache, and with next to no stepping."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grown.pde"
        path.write_text(text)
        command = ["env", f"XDG_CACHE_HOME={os.devnull}", pdec, "run", str(path), "--json"]
        return min(run(*command).wait for _ in range(3))


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("compile"):
        return
    for name, (size, program) in PROGRAMS.items():
        usual, large = (wait(pdec, program(count)) for count in (size, 10 * size))
        text = f"as long for ten times as many: {usual:.2f} s and {large:.2f} s"
        show(f"{size} {name}", large / usual, text)


if __name__ == "__main__":
    main()
