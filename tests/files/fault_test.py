"""Each command that writes meets a full disk, a closed pipe, a read-only folder and Ctrl-C. It must
say so, and leave earlier files as they were. usage: fault_test.py PDEC
"""

import os
import resource
import shutil
import signal
import subprocess
import time
import unittest
import zlib
from pathlib import Path

from harness import HEAT, PDEC, InFolder, call

PROGRAM = Path(HEAT).read_text().replace("n = 129", "n = 17")
NOBODY = 65534


def limit_file_size():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


class Faults(InFolder):
    def setUp(self):
        super().setUp()
        self.write("heat.pde", PROGRAM)

    def contents(self):
        """Every path, hidden ones too, with the checksum of each file."""
        paths = self.folder.rglob("*")
        return {path: path.is_file() and zlib.crc32(path.read_bytes()) for path in paths}

    def commands_that_write(self, pdec):
        """Each has an earlier file in its way."""
        for ending in ("npy", "npz", "csv", "vtr", "png", "svg"):
            verb = "plot" if ending in ("png", "svg") else "save"
            self.write(f"{ending}.pde", PROGRAM + f'{verb} u to "u.{ending}"')
            self.write(f"u.{ending}", "old")
        self.write("series.pde", PROGRAM + 'save u to "u.npz" every 10')
        for name in ("state", "n=9/u.csv", "libheat.so", "heat.d", "heat"):
            self.write(name, "old")
        self.succeed(PDEC, "build", "csv.pde", "-o", "solver")
        return [
            *([pdec, path.name] for path in self.folder.glob("*.pde") if path.stem != "heat"),
            [pdec, "heat.pde", "--checkpoint", "state"],
            [pdec, "csv.pde", "--sweep", "n=9"],
            [pdec, "check", "heat.pde", "--plot", "u.svg"],
            [pdec, "build", "heat.pde", "-o", "libheat.so", "--depfile", "heat.d"],
            [pdec, "build", "heat.pde", "-o", "heat"],
            ["./solver"],
        ]

    def refuse_all(self, commands, cause, **options):
        before = self.contents()
        message = rf"cannot write '\w[^']*': {cause}"  # and not a hidden, temporary file
        for words in commands:
            with self.subTest(words):
                self.refuse(1, message, *words, **options)
                self.assertEqual(self.contents(), before)
        self.refuse(
            0, message, commands[0][0], "repl", "csv.pde", input=":save heat.pde", **options
        )
        self.assertEqual(self.contents(), before)

    def test_files_that_do_not_fit(self):
        commands = self.commands_that_write(PDEC)
        self.refuse_all(commands, "File too large", preexec_fn=limit_file_size)

    def test_a_read_only_folder(self):
        shutil.copy(PDEC, self.folder / "pdec")  # another user may not reach the build's folder
        commands = self.commands_that_write("./pdec")
        for path in (self.folder, *self.folder.rglob("*")):
            path.chmod(0o555 if path.is_dir() else 0o777)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        self.refuse_all(commands, "Permission denied", **user)

    def test_code_that_does_not_fit_the_cache_is_left_out(self):
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        self.succeed(PDEC, "heat.pde", env=environment, preexec_fn=limit_file_size)
        self.assertEqual(list(self.folder.glob("pdec/*")), [])

    def test_standard_output_that_is_full_or_closed(self):
        self.succeed(PDEC, "build", "heat.pde", "-o", "solver")
        reading, writing = os.pipe()
        os.close(reading)
        closed = self.enterContext(open(writing, "w"))
        full = self.enterContext(open("/dev/full", "w"))
        for words in (
            [PDEC, "heat.pde", "--json"],
            [PDEC, "heat.pde", "--sweep", "n=9,11"],
            [PDEC, "check", "heat.pde"],
            [PDEC, "converge", "heat.pde"],
            [PDEC, "explain", "heat.pde"],
            [PDEC, "analyze", "euler", "--dims", "1"],
            [PDEC, "build", "heat.pde", "-o", "heat.o", "--json"],
            [PDEC, "schemes"],
            [PDEC, "repl"],
            [PDEC, "--version"],
            [PDEC, "run", "--help"],
            ["./solver"],
            ["./solver", "--help"],
        ):
            for output, cause in ((full, "No space left"), (closed, "Broken pipe")):
                with self.subTest(words):
                    done = call(*words, cwd=self.folder, stdout=output, input="1\n2\n")
                    self.assertEqual(done.returncode, 1, done.stderr)
                    self.assertEqual(done.stderr.count(f"standard output: {cause}"), 1)

    def test_a_wrong_depfile_stops_a_build_before_it_replaces_anything(self):
        self.write("libheat.a", "old")
        before = self.contents()
        words = [PDEC, "build", "heat.pde", "-o", "libheat.a", "--depfile"]
        self.refuse(1, "cannot write 'missing/heat.d'", *words, "missing/heat.d")
        self.refuse(2, "the program reads that file", *words, "heat.pde")
        self.assertEqual(self.contents(), before)

    def interrupt(self, words, sign, **options):
        """Presses Ctrl-C once `sign` exists, and then removes that."""
        before = self.contents()
        with subprocess.Popen(
            words,
            cwd=self.folder,
            stderr=subprocess.PIPE,
            text=True,
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **options,
        ) as process:
            while not (self.folder / sign).exists():
                self.assertIsNone(process.poll())
                time.sleep(0.01)
            os.killpg(process.pid, signal.SIGINT)
            message = process.communicate()[1]
        self.assertEqual((process.returncode, message), (-signal.SIGINT, "\ninterrupted\n"))
        (self.folder / sign).rmdir()
        self.assertEqual(self.contents(), before)

    def test_ctrl_c_during_a_run(self):
        # A run makes the folders of its files just before the first step.
        self.write("p.pde", PROGRAM + 'save u to "u.npy" every 1000\nsave u to "begun/u.csv"')
        for name in ("u.npy", "n=9/u.npy"):
            self.write(name, "old")
        self.succeed(PDEC, "build", "p.pde", "-o", "solver")
        endless = ["--set", "steps=1e12"]
        self.interrupt([PDEC, "p.pde", *endless], "begun")
        self.interrupt([PDEC, "p.pde", *endless, "--sweep", "n=9"], "n=9/begun")
        self.interrupt(["./solver", *endless], "begun")

    def test_ctrl_c_while_a_build_links(self):
        slow_linker = f"#!/bin/sh\nmkdir '{self.folder}/begun'\nexec sleep 60\n"
        self.write("tools/ld", slow_linker).chmod(0o755)
        self.write("libheat.a", "old")
        environment = {**os.environ, "PATH": f"{self.folder}/tools:{os.environ['PATH']}"}
        self.interrupt([PDEC, "build", "heat.pde", "-o", "libheat.a"], "begun", env=environment)


if __name__ == "__main__":
    unittest.main()
