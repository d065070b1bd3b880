#!/usr/bin/python3
"""Time a built solver beside the JIT, and `set` and a sweep beside the stepping alone.

usage: embedding.py PDEC [embedding]

The two sides take turns, their answers must have the same bits, and each one's best time counts.
"""

import ctypes
import os
import sys
import tempfile
import time
from typing import Any

from measure import HERE, arguments, run

HESTON = str(HERE.parent / "examples/heston.pde")
ROUNDS = 9
PROGRAMS = {
    "heston": [HESTON, "--set", "m=200"],
    "heat2": [str(HERE / "workloads/heat2.pde"), "--set", "n=257", "--set", "m=1000"],
    "heat3": [str(HERE / "workloads/heat3.pde"), "--set", "n=65", "--set", "m=200"],
}


def report(*command: str) -> Any:
    return run(*command, "--json").report


def built_over_jit(pdec: str, program: list[str], folder: str) -> float:
    report(pdec, "build", *program, "-o", f"{folder}/solver")
    commands = [[f"{folder}/solver"], [pdec, "run", *program]]
    rounds = [[report(*words, "--threads", "1") for words in commands] for _ in range(ROUNDS)]
    if any(built["prints"] != jit["prints"] for built, jit in rounds):
        sys.exit(f"the built solver of {program[0]} gives other bits")
    built, jit = (min(pair[side]["seconds"]["stepping"] for pair in rounds) for side in (0, 1))
    return float(built / jit)


def set_and_run_over_run(pdec: str, folder: str) -> float:
    report(pdec, "build", HESTON, "-o", f"{folder}/libheston.so")
    library = ctypes.CDLL(f"{folder}/libheston.so")
    library.heston_create.restype = ctypes.c_void_p
    solver = ctypes.c_void_p(library.heston_create())
    both, stepping = [], []
    for number in range(100):
        start = time.perf_counter()
        code = library.heston_set(solver, b"kappa", ctypes.c_double(1 + number / 100))
        middle = time.perf_counter()
        if code or library.heston_run(solver):
            sys.exit("the built solver failed")
        end = time.perf_counter()
        both.append(end - start)
        stepping.append(end - middle)
    return min(both) / min(stepping)


def sweep_over_its_parts(pdec: str, threads: list[str]) -> float:
    """The whole process, over 100 steppings and one compile of a plain run."""
    values = ",".join(str(1 + number / 100) for number in range(100))
    waits, parts = [], []
    for _ in range(ROUNDS):
        seconds = report(pdec, "run", HESTON)["seconds"]
        parts.append(100 * seconds["stepping"] + seconds["compile"])
        start = time.perf_counter()
        report(pdec, "run", HESTON, "--sweep", f"kappa={values}", *threads)
        waits.append(time.perf_counter() - start)
    return float(min(waits) / min(parts))


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("embedding"):
        return
    os.environ["XDG_CACHE_HOME"] = os.devnull  # each run compiles
    with tempfile.TemporaryDirectory() as folder:
        for name, program in PROGRAMS.items():
            print(f"{name:7} built / JIT           {built_over_jit(pdec, program, folder):.2f}")
        print(f"heston  set and run / run     {set_and_run_over_run(pdec, folder):.2f}")
    print(f"heston  sweep / parts, 1 core {sweep_over_its_parts(pdec, ['--threads', '1']):.2f}")
    print(f"heston  sweep / parts         {sweep_over_its_parts(pdec, []):.2f}")


if __name__ == "__main__":
    main()
