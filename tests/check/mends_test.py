"""Applies each mend that pdec suggests, as a user would. usage: mends_test.py PDEC"""

import json
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PDEC = sys.argv.pop(1)
CASES = Path(__file__).resolve().parents[1] / "cases/checks"


def pdec(*words):
    return subprocess.run([PDEC, *map(str, words)], capture_output=True, text=True, timeout=50)


def refuted_checks():
    """The file and options of each case that expects its stability to be refuted."""
    for file in sorted(CASES.glob("*.pde")):
        for trial in file.read_text().split("#$ ")[1:]:
            verb, *options = shlex.split(trial.splitlines()[0])
            if verb == "check" and '#= stable.verdict = "refuted"' in trial:
                yield file, options


def without_solve(options):
    pairs = zip(options[::2], options[1::2], strict=True)
    return [word for pair in pairs if pair[0] != "--solve" for word in pair]


class Mends(unittest.TestCase):
    def apply(self, mend, file, options, scratch):
        if mend["solve"]:
            return [file, *without_solve(options), "--solve", mend["solve"]]
        text = re.sub(r"(?m)^(time .*\]) step.*", rf"\1 steps {mend['steps']}", file.read_text())
        mended = Path(scratch) / file.name
        mended.write_text(text)
        return [mended, *options]

    def test_every_refusal_has_a_mend_and_each_is_accepted(self):
        kinds = set()
        for file, options in refuted_checks():
            mends = json.loads(pdec("check", file, *options, "--json").stdout)["stable"]["mends"]
            self.assertTrue(mends, (file.name, options))
            for mend in mends:
                with (
                    self.subTest(file=file.name, mend=mend),
                    tempfile.TemporaryDirectory() as scratch,
                ):
                    kinds.add(mend["summary"].split()[0])
                    program = self.apply(mend, file, options, scratch)
                    report = json.loads(pdec("check", *program, "--json").stdout)
                    self.assertIn(report["stable"]["verdict"], ("proved", "supported"))
                    done = pdec("run", *program)
                    self.assertEqual(done.returncode, 0, done.stderr)
        self.assertLessEqual({"steps", "theta", "sigma", "lines", "alternate", "solve"}, kinds)

    def test_a_refusal_names_the_wave_and_the_least_steps(self):
        done = pdec("run", CASES / "explicit_limit.pde", "--set", "N=240")
        self.assertEqual((done.returncode, done.stdout), (3, ""))
        # The 31st mode of 32 cells has the factor 1 - 4*(1024/1920)*sin(31*pi/64)^2.
        self.assertIn("a wave of 2.06 points along x is multiplied by 1.128", done.stderr)
        self.assertIn("'steps >= 256'", done.stderr)

    def test_converge_refuses_a_level_that_has_become_unstable(self):
        done = pdec("converge", CASES / "explicit_limit.pde")
        self.assertEqual(done.returncode, 3)
        self.assertIn("at level 1, 'euler' is unstable", done.stderr)


if __name__ == "__main__":
    unittest.main()
