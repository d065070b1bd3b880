#!/usr/bin/env python3
"""Run clang-tidy on C++ files, several at a time as one translation unit.

usage: tidy.py BUILD_FOLDER FILE...

Most of clang-tidy's time goes to the standard headers, once for each unit. Files share a unit if
they have the same flags and their private names differ.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_FILES = 12
PRIVATE_PART = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.M | re.S)
# Formatted code declares at the start of a line, and the name comes before one of these signs.
DECLARED_NAME = re.compile(r"^(?=\w)(?:[^\n(={;]*[ &*:])?(\w+)(?:\(| =| \{| :|\{|;)", re.M)


@dataclass
class Unit:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def read_flags(build: Path) -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1 : words.index("-o")]
    return flags


def private_names(file: Path) -> set[str]:
    parts = PRIVATE_PART.findall(file.read_text())
    return {name for part in parts for name in DECLARED_NAME.findall(part)} - {"TEST"}


def group(files: list[Path], flags: dict[Path, list[str]]) -> list[Unit]:
    units: list[Unit] = []
    for file in files:
        names = private_names(file)
        fitting = [
            unit
            for unit in units
            if unit.flags == flags[file] and len(unit.files) < MOST_FILES and not unit.names & names
        ]
        if not fitting:
            units.append(Unit(flags[file]))
        unit = fitting[0] if fitting else units[-1]
        unit.files.append(file)
        unit.names |= names
    return units


def findings(files: list[Path], flags: list[str]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT\n' for file in files)
        unit.flush()
        tidy = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", unit.name]
        lenient = "-Wno-ignored-optimization-argument"  # the flags are GCC's
        done = subprocess.run([*tidy, "--", *flags, lenient], capture_output=True, text=True)
    if "[clang-diagnostic-error]" in done.stdout and len(files) > 1:  # they clash after all
        half = len(files) // 2
        return findings(files[:half], flags) + findings(files[half:], flags)
    return (done.stdout or done.stderr or "clang-tidy failed\n") if done.returncode else ""


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    units = group([Path(name).resolve() for name in sys.argv[2:]], read_flags(Path(sys.argv[1])))
    has_failed = False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for text in pool.map(lambda unit: findings(unit.files, unit.flags), units):
            print(text, end="", flush=True)
            has_failed |= bool(text)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
