"""`pdec repl`, through a pipe and through a pseudo-terminal. usage: repl_test.py PDEC"""

import math
import os
import pty
import re
import select
import signal
import termios
import time
import unittest
from pathlib import Path

from harness import HEAT, PDEC, ROOT, InFolder, pdec

CENTRE = "at(u, x = 0.5, y = 0.5)"


def decay(time, alpha=1):
    return math.exp(-2 * math.pi**2 * alpha * time)


class Piped(InFolder):
    def talk(self, *lines, file=None):
        done = pdec("repl", *([file] if file else []), input="\n".join(lines), cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.errors = re.findall(r"error: (.*)", done.stderr)
        return done.stdout

    def expect(self, lines, numbers, errors=0, file=HEAT):
        shown = re.findall(r"^[-\d.e+]+$", self.talk(*lines, file=file), re.M)
        self.assertEqual((len(shown), len(self.errors)), (len(numbers), errors), self.errors)
        for text, number in zip(shown, numbers, strict=True):
            self.assertAlmostEqual(float(text), number, delta=2e-4, msg=shown)

    def test_a_pasted_file_gives_what_run_gives(self):
        for name in ("heston", "own_scheme", "brusselator", "steady", "wave"):
            path = ROOT / f"examples/{name}.pde"
            self.assertEqual(self.talk(path.read_text(), ":run"), self.succeed(PDEC, path), name)
            self.assertEqual(self.errors, [])

    def test_expressions_need_no_problem(self):
        lines = [
            "1 + 2",
            "-4",
            "param time = 3",
            "+ 1",
            "time*2",
            "let f(a) = (a +",
            "1)",
            "f(time)",
        ]
        self.expect(lines, [3, -4, 8, 5], file=None)

    def test_steps_and_the_return_to_the_start(self):
        lines = [CENTRE, ":step 30", ":step", "t", CENTRE, ":run", CENTRE, ":reset", "t"]
        self.expect(lines, [1, 0.031, decay(0.031), decay(0.1), 0])

    def test_new_names_and_prints_keep_the_state(self):
        lines = [":step 50", "param c = 2", "let w = c*u", "print top = maximum(w)", "t", ":check"]
        self.expect([*lines, ":run", "top"], [0.05, 2 * decay(0.1)])

    def test_a_new_print_does_not_change_the_bits_of_a_wave(self):
        wave = ROOT / "examples/wave.pde"
        text = self.talk(":step 7", "print extra = 1", ":run", file=wave)
        self.assertEqual(text.replace("extra = 1\n", ""), self.succeed(PDEC, wave))

    def test_declaring_again_replaces(self):
        lines = [":step 5", "param half = 1/2", "param alpha = half", "t", ":run", CENTRE]
        lines += ["param more = 3", "equation d(u, t) = more*laplace(u)", ":run", CENTRE]
        lines += ["initial u = 2*sin(pi*x)", "  * sin(pi*y)", CENTRE]
        self.expect(lines, [0, decay(0.1, 0.5), decay(0.1, 3), 2])

    def test_a_value_that_shapes_the_code(self):
        lines = ["param m = 2", "initial u = sum(j in 1..m: j)", CENTRE, "param m = 4", CENTRE]
        self.expect(lines, [3, 10])

    def test_a_mistake_loses_nothing(self):
        mistakes = ["param alpha = oops", "param n = 1", "solve duglas()", "solve direct()", "u"]
        mistakes += ["equation d(u, t) = d(u, x, x, x)", "alpha = 2", ":lod", ":step -1", "1 +* 2"]
        mistakes += ["print far = at(u, x = 7, y = 0)", ":load missing.pde", ":save no/such.pde"]
        mistakes += ["let open = (1", "field alpha", ":plot w", ":remove param", "log(0)"]
        lines = [":step 50", *mistakes, "t", ":run", CENTRE]
        self.expect(lines, [0.05, decay(0.1)], errors=len(mistakes))

    def test_a_change_in_several_statements(self):
        lines = ["equation d(u, t, t) = laplace(u)", "solve wave_factorized()", ":run", CENTRE]
        self.expect(lines, [math.cos(0.1 * math.pi * math.sqrt(2))], errors=1)

    def test_one_more_axis(self):
        lines = ["param n = 65", "param depth = 4", "axis z in [0, 1] nodes depth periodic", ":run"]
        lines.insert(0, ":remove print centre")
        self.expect([*lines, "integral(u)*pi^2/4"], [decay(0.1)])

    def test_an_unstable_run_is_refused(self):
        self.expect(["solve euler()", ":run", "t"], [0], errors=1)
        self.assertIn("unstable", self.errors[0])

    def test_save_gives_the_same_results(self):
        self.write("in/parts/heat.pde", Path(HEAT).read_text())
        self.write("in/main.pde", '# Kept.\nimport "parts/heat.pde"\n')
        lines = [":load in/main.pde", "param c = 1/3", "param alpha = c*2, n = 33", ":run"]
        text = self.talk(*lines, ':save "my copy.pde"')
        self.assertEqual(text, self.succeed(PDEC, "my copy.pde"))
        self.assertEqual(text, self.succeed(PDEC, HEAT, "--set", "alpha=2/3", "--set", "n=33"))
        saved = (self.folder / "my copy.pde").read_text()
        self.assertEqual(self.talk(":show", file="my copy.pde"), saved)
        self.assertIn("# Kept.", saved)

    def test_plots_without_a_terminal(self):
        rows = self.talk(":plot u", file=HEAT).splitlines()
        self.assertIn("@", rows[len(rows) // 2 - 1])
        self.assertNotRegex(rows[1], "[@#\033]")
        rows = self.talk(":plot x + 1 at y = 0.5", file=HEAT).splitlines()
        self.assertRegex(rows[1], "^ +2 ┤ {50,}[⠁-⣿]+$")
        self.assertRegex(rows[-3], "^ +1 ┤[⠁-⣿]+ +$")


class Terminal(InFolder):
    def start(self, *words):
        environment = {"TERM": "xterm", "COLORTERM": "truecolor", "HOME": str(self.folder)}
        self.process, self.terminal = pty.fork()
        if self.process == 0:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            os.execve(PDEC, [PDEC, *words], environment)
        self.addCleanup(os.close, self.terminal)
        self.read("pdec> ")

    def read(self, until):
        data = b""
        while not re.search(until, data.decode(errors="ignore"), re.S):
            self.assertTrue(select.select([self.terminal], [], [], 120)[0], data)
            data += os.read(self.terminal, 65536)
        return data.decode()

    def type(self, keys, until="\n.*pdec> "):
        while termios.tcgetattr(self.terminal)[3] & termios.ICANON:  # the editor is not yet ready
            time.sleep(0.01)
        os.write(self.terminal, keys.encode())
        return self.read(until)

    def leave(self, keys):
        self.type(keys, until="\n")
        self.assertEqual(os.waitpid(self.process, 0)[1], 0)

    def test_history_completion_and_several_lines(self):
        self.start()
        self.type("par\t θ_long = (20 +\n", until=r"\.\.\. ")
        self.type("1)\n")
        self.assertIn("\n42\r", self.type("2*θ_\t\n"))
        self.assertIn("\n42\r", self.type("\033[A\n"))
        self.assertRegex(self.type(":s\t", until="step.*pdec> "), "save +show +step")
        self.assertIn("param θ_long", self.type("h\t\n"))
        self.type("let unfinished = (\n", until=r"\.\.\. ")
        self.type("\003")
        self.assertIn("\n7\r", self.type("3 + 4\n"))
        self.leave("\004")
        self.start()
        self.assertIn("\n7\r", self.type("\033[A\n"))
        self.leave(":quit\n")

    def test_ctrl_c_stops_a_run_and_keeps_the_state(self):
        self.start("repl", HEAT, "--set", "steps=1e9")
        self.type(":run\n", until="left")
        os.write(self.terminal, b"\003")
        steps = int(re.search(r"stopped at step (\d+)", self.read("pdec> "))[1])
        self.assertIn(f"step {steps + 2} of", self.type(":step 2\n"))
        centre = float(self.type(f"{CENTRE}\n").split("\n")[-2])
        self.assertAlmostEqual((1 - centre) / (1 - decay((steps + 2) * 1e-10)), 1, delta=1e-3)
        self.assertRegex(self.type(":plot\n"), "\033\\[38;2;253;231;37m.*▀")
        self.leave("\004")


if __name__ == "__main__":
    unittest.main()
