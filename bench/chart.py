"""Draws the ratios to peers that the benchmarks have printed. usage: chart.py OUTPUT PICTURE"""

import re
import sys
from pathlib import Path

from matplotlib.figure import Figure

LINE = re.compile(r"^(.{1,24}?) +([\d.]+) times ([^;\n]+)", re.MULTILINE)


def main() -> None:
    rows = LINE.findall(Path(sys.argv[1]).read_text())
    rows = [(what, float(ratio), peer) for what, ratio, peer in rows if "AVX2" not in what]
    if not rows:
        return
    figure = Figure(figsize=(7.5, 0.28 * len(rows) + 0.8), layout="constrained")
    axes = figure.subplots()
    for peer in dict.fromkeys(peer for _, _, peer in rows):
        own = {place: ratio for place, (_, ratio, name) in enumerate(rows) if name == peer}
        axes.barh(list(own), [ratio - 1 for ratio in own.values()], left=1, label=peer)
        for place, ratio in own.items():
            digits = 2 if ratio < 1 else 1 if ratio < 10 else 0
            axes.text(1.05 * max(ratio, 1), place, f"{ratio:.{digits}f}", va="center")
    axes.set_yticks(range(len(rows)), [what for what, _, _ in rows])
    axes.set(xscale="log", xlabel="pdec's speed over the peer's, on one core")
    axes.set(xlim=(0.8, 3 * max(ratio for _, ratio, _ in rows)), ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right")
    figure.savefig(sys.argv[2], dpi=110)


if __name__ == "__main__":
    main()
