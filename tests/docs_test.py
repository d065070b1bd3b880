"""Runs what the docs show. usage: docs_test.py PDEC

Each page is read from top to bottom, in an empty folder with a link to `examples`.

- A `pde` block that begins with a comment such as `# heat.pde` is written to that file.
- In a `console` block, each line that begins with `$ ` is run by the shell. The lines below it are
  what it must write, where `...` stands for any text and numbers may differ in their last digits.
  It must fail if those hold an error, and else succeed.
"""

import math
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import PDEC, ROOT, InFolder

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = r"-?\d+\.\d+(?:e[-+]\d+)?"


def shows(shown, written):
    pieces = re.split(rf"(\.\.\.|{NUMBER}|\s+)", shown.strip())
    pattern = re.escape(pieces[0])
    for gap, text in zip(pieces[1::2], pieces[2::2], strict=True):
        pattern += ".*?" if gap == "..." else r"\s*" if gap.isspace() else f"({NUMBER})"
        pattern += re.escape(text)
    match = re.fullmatch(pattern, written.strip(), re.DOTALL)
    pairs = zip(re.findall(NUMBER, shown), match.groups(), strict=True) if match else None
    return match and all(math.isclose(float(a), float(b), rel_tol=1e-7) for a, b in pairs)


class Docs(InFolder):
    def run_session(self, session, folder):
        environment = {**os.environ, "PATH": f"{Path(PDEC).parent}:/usr/bin:{os.environ['PATH']}"}
        for exchange in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
            command, _, shown = exchange.partition("\n")
            done = subprocess.run(
                ["bash", "-c", f"exec 2>&1; {command}"],
                cwd=folder,
                env=environment,
                stdout=subprocess.PIPE,
                text=True,
            )
            with self.subTest(command):
                self.assertTrue(shows(shown, done.stdout), done.stdout)
                self.assertEqual(done.returncode != 0, "error:" in shown, done.stdout)

    def test_commands_write_what_is_shown(self):
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            (folder / "examples").symlink_to(ROOT / "examples")
            for kind, text in BLOCK.findall(page.read_text()):
                if name := re.match(r"(?:#|//) (\w+\.\w+)\n", text):
                    (folder / name[1]).write_text(text)
                if kind == "console":
                    self.run_session(text, folder)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
            for path, place in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if place:
                    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                    names = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                    self.assertIn(place, names, page.name)

    def test_the_gallery_is_current(self):
        self.succeed("python3", "-B", ROOT / "examples/gallery.py", PDEC, self.folder)
        written = (self.folder / "gallery.md").read_text()
        self.assertEqual(written, (ROOT / "docs/gallery.md").read_text())


if __name__ == "__main__":
    unittest.main()
