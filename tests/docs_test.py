"""Runs what the docs show. usage: docs_test.py PDEC

Each page is read from top to bottom, in an empty folder with links to `examples` and `tests`.

- A `pde` block that begins with a comment such as `# heat.pde` is written to that file.
- In a block that begins with `$ `, each such line is run by the shell. The lines below it are what
  it must write, where `...` stands for any text and numbers may differ in their last digits. It
  must fail if those hold an error or refute stability, and else succeed.
- Any other block must be in one of the tables below, under the text with which it begins.
"""

import json
import math
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import HEAT, PDEC, ROOT, InFolder, call

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```\w*\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = r"-?\d+\.\d+(?:e[-+]\d+)?"
FILE_NAME = re.compile(r"(?:#|//) (\w+\.\w+)\n")
FAILURE = re.compile(r"error:|^stable +refuted", re.MULTILINE)

LINE = "axis x in [0, 1] nodes 9\n"
SQUARE = LINE + "axis y in [0, 1] nodes 9\n"
TIME = "time t in [0, 1] steps 1000\n"
DIFFUSION = TIME + "field u\nequation d(u, t) = laplace(u)\ninitial u = 1\nboundary u = 0\n"

# Statements, with a program that they complete at the "@".
FRAGMENTS = {
    "save u to": f"{SQUARE}axis z in [0, 1] nodes 3\n{DIFFUSION}let v = 2*u\n@",
    "field u, v": f"{SQUARE}{TIME}@initial u = 1\ninitial v = 1\n"
    "boundary u = 1\nboundary v = 1\nsolve douglas()",
    "boundary u = 0": f"{SQUARE}axis v in [0, 1] nodes 5\n{DIFFUSION}"
    "param L = 1, c = 1, a = 1, Tinf = 0\n@",
    "constraint u": f"axis s in [0, 2] nodes 9\n{DIFFUSION}param K = 1, D = 0.1\n@",
    "solve peaceman_rachford": SQUARE + DIFFUSION.replace("(u)", "(u) - u*d(u, x)") + "@",
    "scheme adams": f"{LINE}{DIFFUSION}@start damped() steps 1\nsolve adams_bashforth()",
    "scheme hermite": f"{LINE}{DIFFUSION}@solve hermite_simpson()\nassert unconditional\n"
    "assert order >= 2",
}

# Error messages, with a program that gives them but for their numbers.
MESSAGES = {
    "heat.pde:": f"param alpha = 1\n{LINE}" + DIFFUSION.replace("laplace(u)", "alpah*d(u, x, x)"),
    "blow_up.pde:": f"{LINE}time t in [0, 1] steps 1\nfield u\ninitial u = 100\n"
    "equation d(u, t) = d(u, x, x) + u^2\nboundary u = 0\nsolve backward_euler()",
}

# JSON, with a command that writes the same keys.
REPORTS = {
    '{"prints"': [PDEC, "run", "report.pde"],
    '{"scheme"': [PDEC, "check", ROOT / "tests/cases/checks/explicit_limit.pde", "--set=N=240"],
    '{"levels"': [PDEC, "converge", ROOT / "examples/fluids/viscous_shock.pde"],
    '"ranks"': ["mpiexec.mpich", "-n", 2, PDEC, "run", HEAT],
}

NOT_RUN_HERE = {
    "./dev run": "it builds pdec and runs these tests; command_line_test.py prices the call",
    "./dev package": "install_test.py makes the package and unpacks it",
    "./dev papers": "it takes minutes; papers_test.py runs the fastest tables",
    "cmake -S": "it builds pdec, as ./dev does; the package is made by the same install rules",
    "PDEC_PROBLEMS=": "it takes 20 minutes; Soundness.* draws fewer problems",
    "find_package(pdec": "embed/build_test.py builds examples/embed, which has these lines",
    "text --parse-->": "it is a diagram",
    "Y = (u + next)/2": "it is a formula",
}


def blocks():
    return [text for page in PAGES for text in BLOCK.findall(page.read_text())]


def block_at(beginning):
    (text,) = (text for text in blocks() if text.startswith(beginning))
    return text


def keys_of(value, above=()):
    """The path of each key of a JSON value, whichever items of its arrays have it."""
    if isinstance(value, list):
        return {path for item in value for path in keys_of(item, above)}
    if isinstance(value, dict):
        return {above}.union(*(keys_of(item, (*above, key)) for key, item in value.items()))
    return {above}


def without_numbers(message):
    return re.sub(r"\d[\d.e+-]*", "0", message).split()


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
                self.assertEqual(done.returncode != 0, bool(FAILURE.search(shown)), done.stdout)

    def test_commands_write_what_is_shown(self):
        for page in PAGES:
            folder = self.folder / page.stem
            folder.mkdir()
            for linked in ("examples", "tests"):
                (folder / linked).symlink_to(ROOT / linked)
            for text in BLOCK.findall(page.read_text()):
                if name := FILE_NAME.match(text):
                    (folder / name[1]).write_text(text)
                if text.startswith("$ "):
                    self.run_session(text, folder)

    def test_no_block_is_left_out(self):
        listed = (*FRAGMENTS, *MESSAGES, *REPORTS, *NOT_RUN_HERE)
        for text in blocks():
            self.assertTrue(FILE_NAME.match(text) or text.startswith(("$ ", *listed)), text)
        for beginning in listed:
            self.assertTrue(block_at(beginning))

    def test_fragments_run(self):
        for beginning, program in FRAGMENTS.items():
            with self.subTest(beginning):
                self.succeed(PDEC, self.write("p.pde", program.replace("@", block_at(beginning))))

    def test_messages_have_their_words(self):
        for beginning, program in MESSAGES.items():
            name = self.write(beginning.rstrip(":"), program).name
            written = call(PDEC, name, cwd=self.folder).stderr
            shown = block_at(beginning)
            if "^" not in shown:  # the page leaves out the source line and its caret
                written = re.sub(r"(?m)^  .*\n", "", written)
            self.assertEqual(without_numbers(shown), without_numbers(written))

    def test_reports_have_their_keys(self):
        self.write("report.pde", Path(HEAT).read_text() + "print mass = integral(u) every 50\n")
        for beginning, words in REPORTS.items():
            text = block_at(beginning)
            report = json.loads(call(*words, "--json", cwd=self.folder).stdout)
            if beginning == '"ranks"':
                text, report = f"{{{text}}}", {"ranks": report["ranks"]}
            report.get("prints", {}).pop("mass", None)  # the page shows it only as a series
            self.assertEqual(keys_of(json.loads(text)), keys_of(report))

    def test_commands_and_options_in_the_text_exist(self):
        text = "".join(page.read_text() for page in PAGES)
        # "pdec checkpoint" is how such a file begins.
        for command, rest in set(re.findall(r"`pdec (?!checkpoint)([a-z]+)\b([^`]*)`", text)):
            options = re.findall(r"--[a-z-]+", self.succeed(PDEC, command, "--help"))
            self.assertLessEqual(set(re.findall(r"--[a-z-]+", rest)), set(options), command)
        script = (ROOT / "dev").read_text()
        for command in set(re.findall(r"\./dev ([a-z]+)", text)):
            self.assertIn(f"\n  {command})", script)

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
