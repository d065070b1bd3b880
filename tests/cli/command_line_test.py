"""The command as a user meets it. usage: command_line_test.py PDEC"""

import json
import math
import os
import pty
import re
import subprocess
import unittest

from harness import HEAT, PDEC, ROOT, pdec


def read_terminal(words, until, environment=None):
    """What pdec writes to a terminal, up to the first match of `until`."""
    ours, theirs = pty.openpty()
    with subprocess.Popen([PDEC, *words], stderr=theirs, env=environment) as process:
        os.close(theirs)
        text = ""
        try:
            while not re.search(until, text):
                text += os.read(ours, 4096).decode()
        finally:
            process.kill()
            os.close(ours)
    return text


class CommandLine(unittest.TestCase):
    def test_a_file_alone_is_run(self):
        done = pdec(str(ROOT / "examples/heston.pde"))
        name, value = done.stdout.split(" = ")
        self.assertEqual(name, "price")
        warnings = re.findall(r"heston.pde:\d+:\d+: warning: .* \[(\w+)\]\n", done.stderr)
        self.assertEqual((warnings, done.stderr.count("\n")), (["peclet", "order_reduction"], 2))
        self.assertAlmostEqual(float(value), 8.8949, delta=2e-3)

    def test_json_has_every_key(self):
        report = json.loads(pdec("run", HEAT, "--json", "--set", "alpha=1/2").stdout)
        self.assertEqual(list(report), ["prints", "series", "errors", "steps", "points", "seconds"])
        self.assertEqual(list(report["seconds"]), ["check", "compile", "setup", "stepping"])
        self.assertAlmostEqual(report["prints"]["centre"], math.exp(-0.1 * math.pi**2), delta=1e-4)

    def test_converge_prints_a_row_for_each_level(self):
        rows = [line.split() for line in pdec("converge", HEAT).stdout.splitlines()]
        self.assertEqual(
            [row[0] for row in rows], ["level", "0", "1", "2", "order", "extrapolated"]
        )
        self.assertAlmostEqual(float(rows[-1][-1]), math.exp(-0.2 * math.pi**2), delta=1e-8)

    def test_the_report_of_every_example_fits_a_screen(self):
        for example in (ROOT / "examples").glob("*.pde"):
            lines = pdec("check", str(example)).stdout.splitlines()
            self.assertRegex(
                lines[lines.index("") + 1], r"^(stable|converges) +(proved|supported)", example
            )
            self.assertLessEqual(len(lines), 36, example)
            self.assertLessEqual(max(map(len, lines)), 100, example)

    def test_analyze_gives_a_formula_and_says_that_it_searched(self):
        text = pdec("analyze", "douglas", "--dims", "2", "--mixed", "--find", "theta").stdout
        self.assertIn("1 + (z0 + z1 + z2)/((1 - z1/2)*(1 - z2/2))", text)
        self.assertIn("theta >= 0.5000, found by search", text)

    def test_a_long_formula_has_the_value_of_the_papers(self):
        scheme = "hundsdorfer_verwer(theta = 0.4)"
        report = json.loads(pdec("analyze", scheme, "--dims", "2", "--mixed", "--json").stdout)
        z0, z1, z2 = 0.7, -1.3, -2.9
        z, p = z0 + z1 + z2, (1 - 0.4 * z1) * (1 - 0.4 * z2)
        value = eval(report["amplification"].replace("^", "**"), {"z0": z0, "z1": z1, "z2": z2})
        self.assertAlmostEqual(value, 1 + 2 * z / p - z / p**2 + z**2 / (2 * p**2), delta=1e-10)

    def test_every_example_runs(self):
        for example in (ROOT / "examples").glob("*.pde"):
            self.assertEqual(pdec(str(example)).returncode, 0, example)

    def test_wrong_command_lines_exit_with_2(self):
        for words in (
            [],
            ["rnu", HEAT],
            ["run"],
            ["run", HEAT, "--thread", "2"],
            ["run", HEAT, "--threads", "0"],
            ["run", HEAT, "--set", "alpha"],
            ["run", HEAT, "--set", "alpah=2"],
            ["run", HEAT, "--set", "alpha=1/0"],
            ["run", HEAT, "--solve", "douglas("],
            ["explain", HEAT, "--emit", "c"],
            ["analyze", "douglas"],
            ["analyze", "douglas", "--dims", "10"],
            ["analyze", "duglas", "--dims", "2"],
            ["analyze", "douglas", "--dims", "2", "--find", "thetta"],
            ["analyze", "douglas() with alternate = true", "--dims", "2"],
            ["converge", HEAT, "--levels", "1"],
            ["converge", HEAT, "--in", "spacetime"],
            ["converge", str(ROOT / "examples/steady.pde"), "--in", "time"],
        ):
            done = pdec(*words, stdin=subprocess.DEVNULL)
            self.assertEqual((done.returncode, done.stdout), (2, ""), words)
            self.assertIn("error:", done.stderr)

    def test_files_that_cannot_be_read_or_written_exit_with_1(self):
        for name in ("missing.pde", str(ROOT), "/dev/zero"):
            done = pdec("run", name)
            self.assertEqual(done.returncode, 1)
            self.assertIn(f"cannot read '{name}'", done.stderr)
        with open("/dev/full", "w") as full:
            self.assertEqual(pdec("run", HEAT, stdout=full).returncode, 1)

    def test_help_version_and_schemes(self):
        self.assertRegex(pdec("--version").stdout, r"^pdec \d+\.\d+\.\d+\n$")
        self.assertIn("explain", pdec("--help").stdout)
        self.assertIn("douglas(theta = 1/2)\n", pdec("schemes").stdout)
        schemes = {entry["name"]: entry for entry in json.loads(pdec("schemes", "--json").stdout)}
        self.assertEqual(schemes["replicative_adi"]["parameters"], {"p": "2"})

    def test_a_long_run_shows_the_time_left_on_a_terminal(self):
        text = read_terminal(["run", HEAT, "--set", "steps=1e9"], until="left")
        self.assertRegex(text, r"step \d+ of 1000000000, \d+ (h|min)")

    def test_no_color_is_honoured(self):
        words = ["run", "missing.pde"]
        self.assertIn("\033[", read_terminal(words, until="\n", environment={}))
        self.assertNotIn("\033[", read_terminal(words, until="\n", environment={"NO_COLOR": "1"}))


if __name__ == "__main__":
    unittest.main()
