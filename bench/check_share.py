#!/usr/bin/python3
"""Print the share of a run's whole wait that goes to the check, on each workload.

usage: check_share.py PDEC [WORKLOAD...]

The wait is that of the whole process, on one core. Of several runs, the median counts.
"""

import json
import statistics
import subprocess
import sys
import time

from compare import ROUNDS, WORKLOADS, Workload, pdec_command


def share(pdec: str, workload: Workload) -> float:
    start = time.perf_counter()
    done = subprocess.run(pdec_command(pdec, workload), check=True, capture_output=True)
    wait = time.perf_counter() - start
    return float(json.loads(done.stdout)["seconds"]["check"]) / wait


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    pdec, *names = sys.argv[1:]
    for workload in WORKLOADS:
        if not names or workload.name in names:
            median = statistics.median(share(pdec, workload) for _ in range(ROUNDS))
            print(f"{workload.name:10} n = {workload.n:<5} {median:6.1%} of the wait is the check")


if __name__ == "__main__":
    main()
