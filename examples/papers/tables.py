"""Print the five papers' tables, with pdec's figures beside the published ones.

usage: tables.py PDEC [NAME...]

A name is a table's, such as wubs-2, or a paper's, such as wubs. Without one, all are printed.
"""

import math
import sys

from experiments import TABLES, UNSTABLE, Entry, Table
from measure import RunError

LEGEND = (
    f"Each pair is the paper's figure, then ours. ! marks a difference, {UNSTABLE} is unstable."
)


def our_figure(entry: Entry, table: Table) -> str:
    if math.isnan(entry.ours):
        return "elsewhere"  # the runs on both sides of a limit behaved alike
    return UNSTABLE if entry.ours == -math.inf else format(entry.ours, table.layout)


def column_cells(entries: list[Entry], table: Table) -> dict[str, str]:
    """The text of one column, by row."""
    their_width = max(len(entry.theirs) for entry in entries)
    our_width = max(len(our_figure(entry, table)) for entry in entries)
    return {
        entry.row: f"{entry.theirs:>{their_width}} {our_figure(entry, table):>{our_width}}"
        + (" " if entry.is_met(table.tolerance) else "!")
        for entry in entries
    }


def grid(entries: list[Entry], table: Table) -> list[list[str]]:
    columns = {
        name: column_cells([entry for entry in entries if entry.column == name], table)
        for name in dict.fromkeys(entry.column for entry in entries)
    }
    rows = dict.fromkeys(entry.row for entry in entries)
    body = [[row, *(cells.get(row, "") for cells in columns.values())] for row in rows]
    return [["", *columns], *body] if any(columns) else body


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)


def kind(entry: Entry, table: Table) -> str:
    if entry.theirs == UNSTABLE:
        return "unstable entries confirmed"
    return f"figures met to {table.tolerance:g}" if entry.relation == "=" else "bounds hold"


def summary(entries: list[Entry], table: Table) -> str:
    results: dict[str, list[bool]] = {}
    for entry in sorted(
        entries, key=lambda entry: (entry.relation != "=", entry.theirs == UNSTABLE)
    ):
        results.setdefault(kind(entry, table), []).append(entry.is_met(table.tolerance))
    return ", ".join(f"{sum(met)} of {len(met)} {words}" for words, met in results.items())


def print_table(pdec: str, name: str) -> str:
    """Returns the summary."""
    table = TABLES[name]
    print(f"\n{table.source}: {table.caption}", flush=True)
    entries = list(table.entries(pdec))
    counts = summary(entries, table)
    print(f"{aligned(grid(entries, table))}\n{name}: {counts}", flush=True)
    return counts


def tables_called(word: str) -> list[str]:
    names = [name for name in TABLES if word in (name, name.split("-")[0])]
    if not names:
        print(f"no table or paper is called '{word}'; try {', '.join(TABLES)}", file=sys.stderr)
        sys.exit(2)
    return names


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    pdec, *words = sys.argv[1:]
    names = dict.fromkeys([name for word in words for name in tables_called(word)] or TABLES)
    print(LEGEND)
    try:
        summaries = [[name, print_table(pdec, name)] for name in names]
    except (RunError, OSError) as error:
        sys.exit(str(error))
    if len(summaries) > 1:
        print(f"\nSummary\n{aligned(summaries)}")


if __name__ == "__main__":
    main()
