#!/usr/bin/python3
"""Measure whole processes: the wait, the check's share of it, memory, and how both grow.

usage: whole.py PDEC [wait] [check] [memory] [growth]
"""

import os
import statistics
import tempfile

import quantlib_heston
from compare import WORKLOADS
from measure import HERE, ROUNDS, Run, Workload, arguments, require_agreement, run, run_pdec, show

HESTON = str(HERE.parent / "examples/heston.pde")
TENFOLD = [
    (Workload("heat1", 3_000_000, 20), 30_000_000),
    (Workload("heat2", 3241, 10), 10249),
    (Workload("heat3", 257, 10), 554),
]


def run_with_cache(pdec: str, folder: str, *words: str) -> Run:
    return run("env", f"XDG_CACHE_HOME={folder}", pdec, "run", *words, "--threads", "1", "--json")


def wait_beside_quantlib(pdec: str) -> None:
    cold, warm, peer = [], [], []
    for _ in range(2 * ROUNDS):
        with tempfile.TemporaryDirectory() as folder:
            cold.append(run_with_cache(pdec, folder, HESTON).wait)
            second = run_with_cache(pdec, folder, HESTON)
        warm.append(second.wait)
        answer, seconds = quantlib_heston.price(201, 101, 100, "ModifiedCraigSneyd")
        require_agreement("heston", second.answer, answer, 1e-2)
        peer.append(seconds)
    for name, waits in (("first run", cold), ("cached", warm)):
        text = f"as fast as QuantLib's pricing alone, in {1000 * min(waits):.0f} ms"
        show(f"heston.pde, {name}", min(peer) / min(waits), text)


def check_share(pdec: str, workload: Workload) -> None:
    runs = [run_with_cache(pdec, os.devnull, *workload.words()) for _ in range(ROUNDS)]
    share = statistics.median(one.report["seconds"]["check"] / one.wait for one in runs)
    show(workload, 100 * share, "% of a first run's wait is the check")


def memory(pdec: str, scheme: str, grids: int) -> None:
    done = run_pdec(pdec, Workload("heat3", 257, 4), "--solve", f"{scheme}()")
    grid = 8 * done.report["points"]
    rest = (done.peak_bytes - grids * grid) / 1e6
    show(scheme, done.peak_bytes / grid, f"grids at its peak: {grids} and {rest:.0f} MB")


def growth(pdec: str, small: Workload, n: int) -> None:
    rounds = [[run_pdec(pdec, one) for one in (small, small._replace(n=n))] for _ in range(3)]
    before, after = (
        min((pair[side] for pair in rounds), key=lambda one: one.stepping) for side in (0, 1)
    )
    size = after.peak_bytes / before.peak_bytes
    text = f"as long to step ten times the points, in {size:.1f} times the memory"
    show(small, after.stepping / before.stepping, text)


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if is_wanted("wait"):
        wait_beside_quantlib(pdec)
    if is_wanted("check"):
        for workload in WORKLOADS:
            check_share(pdec, workload)
    if is_wanted("memory"):
        memory(pdec, "douglas", 2)
        memory(pdec, "hundsdorfer_verwer", 3)
    if is_wanted("growth"):
        for small, n in TENFOLD:
            growth(pdec, small, n)


if __name__ == "__main__":
    main()
