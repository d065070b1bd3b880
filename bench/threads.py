#!/usr/bin/python3
"""Time two threads beside one, on an idle machine and beside a process that holds a core.

usage: threads.py PDEC [threads]

All of it runs on two cores. The answers must have the same bits.
"""

import os
import statistics
import subprocess
import sys

from measure import Workload, arguments, run_pdec, show

ROUNDS = 9
WORKLOADS = [
    Workload("heat1", 100_001, 1000),
    Workload("heat2", 33, 50_000),
    Workload("heat2", 257, 2000),
    Workload("heat2", 330, 1000),
    Workload("heat2", 513, 600),
    Workload("heat2", 1025, 200),
    Workload("heat3", 65, 400),
    Workload("heat3", 129, 60),
    Workload("heat3", 257, 10),
    Workload("heston", 800, 200),
]


def compare(pdec: str, workload: Workload, state: str) -> None:
    """A best time would hide a stall, so the median counts too."""
    rounds = [[run_pdec(pdec, workload, threads=count) for count in (1, 2)] for _ in range(ROUNDS)]
    if any(one.answer != two.answer for one, two in rounds):
        sys.exit(f"{workload}: two threads give other bits")
    alone, team = ([pair[side].stepping for pair in rounds] for side in (0, 1))
    median = statistics.median(alone) / statistics.median(team)
    show(workload, min(alone) / min(team), f"of one thread's speed, {state}; median {median:.2f}")


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    cores = sorted(os.sched_getaffinity(0))[:2]
    if not is_wanted("threads") or len(cores) < 2:
        return
    os.sched_setaffinity(0, cores)
    for workload in WORKLOADS:
        compare(pdec, workload, "idle")
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other:
        try:
            for workload in WORKLOADS:
                compare(pdec, workload, "with a core busy")
        finally:
            other.kill()


if __name__ == "__main__":
    main()
