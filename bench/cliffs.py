#!/usr/bin/python3
"""Time other ends, sources, sizes and numbers of axes beside the plainest case, on one core.

usage: cliffs.py PDEC [cliffs] [axes]
"""

from measure import Workload, arguments, best_ratio, run_pdec, show

ROUNDS = 9
VARIANTS = ["cells2", "insulated2", "robin2", "stretched2", "source2", "moving2", "torus2"]
SMALL, LARGE = Workload("heat2", 257, 500), Workload("heat2", 1025, 50)
HESTON = Workload("heston", 200, 100)
MORE_AXES = {
    Workload("mixed3", 40, 100): 3,
    Workload("basket3", 40, 100): 3,
    Workload("mixed4", 40, 10): 4,
    Workload("basket4", 40, 10): 4,
}


def cost_ratio(pdec: str, workload: Workload, peer: Workload) -> float:
    return best_ratio(
        lambda: run_pdec(pdec, workload).per_point, lambda: run_pdec(pdec, peer).per_point, ROUNDS
    )


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if is_wanted("cliffs"):
        for plain, sizes in ((SMALL, [255, 256]), (LARGE, [1024])):
            others = [plain._replace(name=name) for name in VARIANTS]
            for other in others + [plain._replace(n=n) for n in sizes]:
                show(other, cost_ratio(pdec, other, plain), f"of the cost a point of {plain}")
    if is_wanted("axes"):
        for workload, axes in MORE_AXES.items():
            ratio = cost_ratio(pdec, workload, HESTON) * 2 / axes
            show(workload, ratio, f"of the cost a point and axis of {HESTON}")


if __name__ == "__main__":
    main()
