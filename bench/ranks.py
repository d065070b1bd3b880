#!/usr/bin/python3
"""Measure Douglas's scheme under mpiexec: its speed, each rank's memory, and what the ranks send.

usage: ranks.py PDEC [ranks]
"""

import sys

from measure import Run, Workload, arguments, best_ratio, require_agreement, run, run_pdec, show

LARGE = Workload("heat3", 257, 20)
TINY = Workload("heat3", 17, 20)
COUNTED = Workload("heat3", 131, 10)
APPROXIMATE = "--solve", "douglas() with lines = explicit_implicit(2)", "--force"

# What the model assumes of a core and of a network.
SECONDS_A_POINT = 1.5e-9
SECONDS_A_MESSAGE = 2e-6
BYTES_A_SECOND = 1e10


def on_ranks(count: int, pdec: str, workload: Workload, *options: str) -> Run:
    words = pdec, "run", *workload.words(), *options, "--threads", "1", "--json"
    return run("mpiexec.mpich", "-n", str(count), *words)


def speed(pdec: str) -> None:
    require_agreement(LARGE, on_ranks(2, pdec, LARGE).answer, run_pdec(pdec, LARGE).answer, 1e-11)
    ratio = best_ratio(
        lambda: run_pdec(pdec, LARGE).stepping, lambda: on_ranks(2, pdec, LARGE).stepping, rounds=9
    )
    show(LARGE, ratio, "of one rank's speed, on two")


def memory(pdec: str) -> None:
    """The peak of mpiexec is that of its largest rank. A tiny grid shows what is not the grid's."""
    serial = run_pdec(pdec, LARGE).peak_bytes - run_pdec(pdec, TINY).peak_bytes
    peak = on_ranks(4, pdec, LARGE).peak_bytes
    rest = on_ranks(4, pdec, TINY).peak_bytes
    text = f"of the serial grid memory on the largest of four ranks, and {rest / 1e6:.0f} MB"
    show(LARGE, (peak - rest) / serial, text)


def exact_traffic(n: int, ranks: int) -> tuple[float, float]:
    """The messages and bytes of a step, from a rank with two neighbours."""
    face = 8 * (n - 2) ** 2
    return 2 * ranks, 2 * face + 4 * face * (ranks - 1) / ranks + 32 * (ranks - 1)


def approximate_traffic(n: int, ranks: int) -> tuple[float, float]:
    return 5, 8 * 8 * (n - 2) ** 2


def traffic(pdec: str, ranks: int) -> None:
    for name, options, model in (
        ("exact", (), exact_traffic),
        ("explicit_implicit", APPROXIMATE, approximate_traffic),
    ):
        report = on_ranks(ranks, pdec, COUNTED, *options).report
        messages, size = (report["ranks"][key] / report["steps"] for key in ("messages", "bytes"))
        show(f"{name}, {ranks} ranks", messages, f"messages a step, of {size / 1e3:.0f} kB in all")
        wanted_messages, wanted_size = model(COUNTED.n, ranks)
        if messages != wanted_messages or abs(size - wanted_size) > 1e-3 * wanted_size:
            sys.exit(f"the model says {wanted_messages} messages, of {wanted_size} bytes")


def predict(n: int, ranks: int) -> None:
    messages, size = exact_traffic(n, ranks)
    working = SECONDS_A_POINT * (n - 2) ** 3 / ranks
    sending = SECONDS_A_MESSAGE * messages + size / BYTES_A_SECOND
    text = f"{messages} messages, {size / 1e6:.0f} MB, {1e3 * working:.0f} + {1e3 * sending:.0f} ms"
    show(f"model: {n}, {ranks} ranks", working / (working + sending), f"efficiency; {text}")


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("ranks"):
        return
    speed(pdec)
    memory(pdec)
    for ranks in (4, 8):
        traffic(pdec, ranks)
    for n, ranks in ((1025, 64), (4097, 64), (4097, 1024)):
        predict(n, ranks)


if __name__ == "__main__":
    main()
