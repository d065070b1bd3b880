"""`pdec run --sweep`. usage: sweep_test.py PDEC"""

import json
import math
import unittest

from harness import HEAT, PDEC, ROOT, InFolder

ROD = ROOT / "tests/embed/rod.pde"


class Sweeps(InFolder):
    def compiles(self, file, *sweeps, more=()):
        """Holds each run against one with --set, and counts those that were compiled."""
        words = [word for sweep in sweeps for word in ("--sweep", sweep)]
        runs = json.loads(self.succeed(PDEC, "run", file, "--json", *words, *more))
        count = 0
        for run in runs:
            count += run.pop("seconds")["compile"] > 0
            settings = [f"--set={name}={value!r}" for name, value in run.pop("parameters").items()]
            self.assertEqual(run, self.results(PDEC, "run", file, *more, *settings), settings)
        return count

    def test_a_table_has_every_combination(self):
        text = self.succeed(PDEC, HEAT, "--sweep", "alpha=1/2,max(0, 1)", "--sweep", "n=101,201")
        head, *rows = [line.split() for line in text.splitlines()]
        self.assertEqual(head[:3], ["alpha", "n", "centre"])
        self.assertEqual(
            [row[:2] for row in rows], [[a, n] for a in ("0.5", "1") for n in ("101", "201")]
        )
        for row in rows:
            self.assertAlmostEqual(
                float(row[2]), math.exp(-0.2 * math.pi**2 * float(row[0])), delta=1e-4
            )

    def test_sizes_and_coefficients_are_compiled_once(self):
        self.assertEqual(self.compiles(HEAT, "n=9,801", "alpha=1,2", more=["--set", "steps=3"]), 1)
        self.assertEqual(self.compiles(ROD, "length=1,2", "m=5,7", more=["--threads", "3"]), 1)

    def test_values_that_shape_the_code_are_compiled_again(self):
        more = ["--set", "heating=1"]
        self.assertEqual(self.compiles(ROD, "alpha=1,2", "modes=1,3", more=more), 2)
        self.assertEqual(self.compiles(ROD, "contact=1,0.5,0.25", more=more), 2)
        self.assertEqual(self.compiles(ROD, "n=11,1001", more=["--threads", "1"]), 2)

    def test_each_value_gets_its_own_default_scheme(self):
        lines = [
            line for line in ROOT.joinpath(HEAT).read_text().splitlines() if "solve" not in line
        ]
        self.write("free.pde", "\n".join(lines))
        self.assertEqual(self.compiles("free.pde", "alpha=1,1000,2", more=["--set", "n=17"]), 2)

    def test_a_failed_run_loses_no_other(self):
        words = [PDEC, ROD, "--solve", "euler()", "--sweep", "n=21,201,1,11"]
        text = self.refuse(3, r"with n = 201, 'euler' is unstable(?s:.*)2 of 4 runs failed", *words)
        self.assertEqual(
            ["failed" in line for line in text.splitlines()[1:]], [False, True, True, False]
        )
        runs = json.loads(self.refuse(3, "at least 2", *words, "--json"))
        self.assertEqual([run.get("exit") for run in runs], [None, 3, 1, None])

    def test_wrong_sweeps(self):
        for sweeps in (["q=1,2"], ["n"], ["n="], ["n=1,,2"], ["n=9,1/0"], ["n=9", "n=11"], ["n=x"]):
            words = [f"--sweep={sweep}" for sweep in sweeps]
            self.assertEqual(self.refuse(2, "error", PDEC, HEAT, *words), "")


if __name__ == "__main__":
    unittest.main()
