#!/usr/bin/env python3
"""Run the published problems, and write gallery.md and its pictures.

usage: gallery.py PDEC FOLDER

A problem's first comment describes it, and its first expectations hold the reference values.
"""

import itertools
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
FIELDS = ["finance", "heat_transfer", "groundwater", "fluids", "chemistry", "potential_theory"]
INTRODUCTION = """# Gallery

Standard problems, each as a short program on a modest grid. The reference is the published figure,
or the value of the published formula, as the text says. `./dev gallery` writes this page.
"""


def title_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


def table_of(text: str, prints: dict[str, float]) -> str:
    first_trial = text.split("\n#$ ")[1]
    rows = ["| | pdec | reference |", "| --- | --- | --- |"]
    for name, reference in re.findall(r"^#= prints\.(\w+) = (\S+)", first_trial, re.MULTILINE):
        if float(reference) != 0:
            rows.append(f"| `{name}` | {prints[name]:.7g} | {reference} |")
    return "\n".join(rows)


def section_of(program: Path, pdec: str, folder: Path) -> str:
    picture = f"pictures/{program.stem}.png"
    with tempfile.TemporaryDirectory() as scratch:
        words = [pdec, "run", str(program), "--json", "--out-dir", scratch]
        report = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)
        shutil.copy(Path(scratch, f"{program.stem}.png"), folder / picture)
    text = program.read_text()
    comment = itertools.takewhile(lambda line: line.startswith("# "), text.splitlines())
    place = program.relative_to(HERE.parent)
    paragraphs = [
        f"### {title_of(program.stem)}",
        "\n".join(line[2:].replace("*", r"\*") for line in comment) + f"\n[{place}](../{place})",
        table_of(text, report["prints"]),
        f'<img src="{picture}" alt="{title_of(program.stem)}" height="260">\n',
    ]
    return "\n\n".join(paragraphs)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    pdec, folder = sys.argv[1], Path(sys.argv[2])
    (folder / "pictures").mkdir(exist_ok=True)
    sections = [INTRODUCTION]
    for field in FIELDS:
        sections.append(f"## {title_of(field)}\n")
        sections += [section_of(path, pdec, folder) for path in sorted(HERE.glob(f"{field}/*.pde"))]
    (folder / "gallery.md").write_text("\n".join(sections))


if __name__ == "__main__":
    main()
