"""The fastest of the papers' tables meet the published figures. usage: papers_test.py PDEC"""

import subprocess
import sys
import unittest
from pathlib import Path

PDEC = sys.argv.pop(1)
PAPERS = Path(__file__).resolve().parents[1] / "examples/papers"


def tables(*names):
    command = [sys.executable, "-B", PAPERS / "tables.py", PDEC, *names]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


class Papers(unittest.TestCase):
    def check(self, name, summary, differences=()):
        """`differences` holds a part of each line that is known to differ from the paper."""
        done = tables(name)
        self.assertEqual(done.returncode, 0, done.stderr)
        lines = done.stdout.splitlines()
        self.assertEqual(lines[-1], f"{name}: {summary}", done.stdout)
        marked = [line for line in lines if line.startswith(" ") and "!" in line]
        for line, part in zip(marked, differences, strict=True):
            self.assertIn(part, line)

    def test_the_hyperbolic_table(self):
        self.check(
            "wubs-3",
            "49 of 55 figures met to 0.015, 14 of 14 unstable entries confirmed",
            [
                "dt = 1  (3.3) k = 1",
                "dt = 1  TR",
                "dt = 2  (3.3) k = 1",
                "dt = 4  (3.3) k = 1",
                "dt = 8  TR",
            ],
        )

    def test_lumping_conserves(self):
        self.check("wubs-conservation", "2 of 2 bounds hold")

    def test_orders_with_mixed_derivatives(self):
        self.check("hout-orders", "8 of 8 figures met to 0.05")

    def test_the_orders_in_the_notes(self):
        self.check("notes-orders", "5 of 6 figures met to 0.05", ["Peaceman-Rachford"])

    def test_replicative_schemes_are_monotone(self):
        self.check("replicative", "13 of 14 bounds hold", ["within the printed bounds"])

    def test_the_bounds_on_regularizers_are_sharp(self):
        self.check("samarskii-stability", "5 of 5 figures met to 0.0005, 4 of 4 bounds hold")

    def test_an_unknown_name_lists_the_tables(self):
        done = tables("wubs-6")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("wubs-5", done.stderr)

    def test_every_program_compiles(self):
        programs = sorted(PAPERS.glob("*.pde"))
        self.assertTrue(programs)
        for program in programs:
            with self.subTest(program.name):
                done = subprocess.run([PDEC, "explain", program], capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
