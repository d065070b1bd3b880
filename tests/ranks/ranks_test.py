"""Runs under mpiexec, which must agree with the serial run. usage: ranks_test.py PDEC [CLASS]"""

import json
import re
import signal
import subprocess
import time
import unittest
from pathlib import Path
from typing import NamedTuple

import numpy as np
from harness import HEAT, PDEC, ROOT, InFolder, call

PROGRAMS = ROOT / "tests/ranks/programs"
MODULES = Path(PDEC).parents[1] / "lib/pdec"
TOLERANCE = 1e-11


class Outcome(NamedTuple):
    report: dict
    ranks: dict | None  # what the report said of them
    arrays: dict  # that were saved, by the names of their files


def on(count):
    return "mpiexec.mpich", "-n", count, PDEC


def program(name):
    return PROGRAMS / f"{name}.pde"


def numbers_in(value):
    if isinstance(value, dict):
        return [number for inner in value.values() for number in numbers_in(inner)]
    return value if isinstance(value, list) else [value]


def count_in(ranks):
    """How many ranks have worked. A run on one says nothing of them."""
    return ranks["count"] if ranks else 1


class Ranks(InFolder):
    def launch(self, *words):
        pipe = subprocess.PIPE
        words = [str(word) for word in words]
        return subprocess.Popen(words, cwd=self.folder, stdout=pipe, stderr=pipe, text=True)

    def outcome(self, *words):
        for path in self.folder.glob("out/*"):
            path.unlink()
        report = self.results(*words, "--out-dir", "out")
        ranks = report.pop("ranks", None)
        arrays = {path.name: np.load(path) for path in self.folder.glob("out/*.npy")}
        return Outcome(report, ranks, arrays)

    def assert_agree(self, outcome, serial):
        np.testing.assert_allclose(
            numbers_in(outcome.report), numbers_in(serial.report), rtol=TOLERANCE, atol=TOLERANCE
        )
        self.assertEqual(outcome.arrays.keys(), serial.arrays.keys())
        for name, wanted in serial.arrays.items():
            np.testing.assert_allclose(
                outcome.arrays[name], wanted, rtol=0, atol=TOLERANCE * np.abs(wanted).max()
            )

    def compare(self, *words, counts=(2, 3, 4)):
        serial = self.outcome(PDEC, *words)
        for count in counts:
            with self.subTest(words=words, ranks=count):
                outcome = self.outcome(*on(count), *words)
                self.assertEqual(count_in(outcome.ranks), count)
                self.assert_agree(outcome, serial)


class Agreement(Ranks):
    def test_programs(self):
        for path in sorted(PROGRAMS.glob("*.pde")):
            self.compare(path, counts=(1, 2, 3, 4))


class Choices(Ranks):
    def test_other_line_solvers(self):
        for lines in ("thomas", "partition(3)", "cyclic_reduction", "incomplete_reduction(3)"):
            solve = f"douglas() with lines = {lines}"
            self.compare(program("explicit_implicit"), "--solve", solve, counts=[3])

    def test_narrow_vectors(self):
        for name in ("mixed", "spectral"):
            self.compare(program(name), "--vector-width", "2", counts=[3])

    def test_threads_within_a_rank(self):
        self.compare(HEAT, "--set", "n=513", "--threads", "2", counts=[2])
        for rows, width in ((70, 60), (10, 170)):
            sizes = "--set", f"n={rows}", "--set", f"m={width}"
            self.compare(program("seam"), *sizes, "--threads", "2", counts=[2])

    def test_the_cut_is_along_an_axis_that_allows_it(self):
        for name, axis in (("mixed", "x"), ("middle_axis", "y"), ("spectral", "y")):
            self.assertEqual(self.outcome(*on(2), program(name)).ranks["axis"], axis)

    def test_a_sparse_solve_runs_within_the_slabs(self):
        text = program("middle_axis").read_text()
        parts = "split d(u, x, x) + d(u, z, z), div((2 + sin(x*y + t))*d(u, y), y)\n"
        self.write("p.pde", text.replace("solve ", parts + "solve "))
        self.compare("p.pde", counts=[3])

    def test_ranks_without_rows_wait(self):
        for points, count in ((8, 3), (5, 1)):
            words = HEAT, "--set", f"n={points}"
            outcome = self.outcome(*on(4), *words)
            self.assert_agree(outcome, self.outcome(PDEC, *words))
            self.assertEqual(count_in(outcome.ranks), count)

    def test_explicit_implicit_sends_to_neighbours_only(self):
        words = program("explicit_implicit"), "--solve"
        exact = self.outcome(*on(4), *words, "douglas()").ranks
        approximate = self.outcome(
            *on(4), *words, "douglas() with lines = explicit_implicit(2)"
        ).ranks
        self.assertGreater(exact["distant_messages"], 0)
        self.assertEqual(approximate["distant_messages"], 0)
        # In each of ten steps, two halos and one message for each of the three walks.
        self.assertEqual(approximate["messages"], 10 * (2 + 3))

    def test_a_join_is_one_message_each_way(self):
        ranks = self.outcome(*on(4), HEAT).ranks
        self.assertEqual(ranks["messages"], 100 * (2 + 2 * 3))

    @unittest.skipUnless((MODULES / "openmpi.so").exists(), "it is built without Open MPI")
    def test_open_mpi(self):
        allowed = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        launcher = "env", *(f"{name}={value}" for name, value in allowed.items())
        words = *launcher, "mpiexec.openmpi", "--oversubscribe", "-n", 3, PDEC, program("mixed")
        outcome = self.outcome(*words)
        self.assertEqual(outcome.ranks["count"], 3)
        self.assert_agree(outcome, self.outcome(PDEC, program("mixed")))

    def test_one_rank_prints(self):
        for words in (["run", HEAT], ["schemes"], ["converge", HEAT, "--levels", "2"]):
            self.assertEqual(self.succeed(*on(3), *words), self.succeed(PDEC, *words))

    def test_verdicts(self):
        for name in ("mixed", "blocks", "explicit_implicit", "triangular"):
            words = "check", program(name), "--json"
            serial, shared = (json.loads(self.succeed(*how, *words)) for how in ([PDEC], on(3)))
            for key in ("stable", "unconditional", "monotone", "conservative"):
                self.assertEqual(shared[key]["verdict"], serial[key]["verdict"], (name, key))
            self.assertEqual(shared["operator"], serial["operator"])


class Files(Ranks):
    def test_data(self):
        values = np.random.default_rng(1).uniform(1, 2, (14, 9))
        self.write(
            "p.pde",
            "axis x in [0, 1] nodes 14\naxis y in [0, 1] cells 9\ntime t in [0, 0.1] steps 5\n"
            'data c(x, y) = "c.npy"\nfield u\n'
            "equation d(u, t) = div(harmonic(c)*d(u, x), x) + d(u, y, y)\n"
            'initial u = c\nboundary u = 0\nsolve douglas()\nsave u to "u.npy"\n',
        )
        for stored in (values, np.asfortranarray(values), values.astype(np.float32)):
            np.save(self.folder / "c.npy", stored)
            self.compare("p.pde", counts=[3])

    def test_every_kind_of_file(self):
        """An explicit step gives the same bits on any number of ranks, and so the same files."""
        kinds = ("npy", "npz", "csv", "vtr")
        saves = [f'save u to "last.{kind}"\nsave u to "all.{kind}" every 7\n' for kind in kinds]
        text = program("wave").read_text().replace("integral(u)", "maximum(u)")
        self.write("p.pde", text + "".join(saves) + 'plot u to "u.svg"\n')
        self.succeed(PDEC, "p.pde", "--out-dir", "one")
        self.succeed(*on(4), "p.pde", "--out-dir", "a:b")
        serial, shared = (
            {path.name: path.read_bytes() for path in (self.folder / name).iterdir()}
            for name in ("one", "a:b")
        )
        self.assertEqual(shared, serial)

    def stop(self, how, *words):
        """Sends a signal when the run has written a checkpoint."""
        state = self.folder / "state"
        before = state.stat().st_mtime_ns if state.exists() else 0
        with self.launch(*words, "--checkpoint", state, "--checkpoint-every", 50) as run:
            while run.poll() is None and (not state.exists() or state.stat().st_mtime_ns == before):
                time.sleep(0.002)
            run.send_signal(how)
            said = run.communicate(timeout=60)[1]
        self.assertEqual(said.count("--resume goes on from there"), 1, said)

    def test_a_checkpoint_resumes_on_another_number_of_ranks(self):
        text = program("american").read_text().replace("steps 20", "steps 16000")
        self.write(
            "p.pde", text + 'print sum = integral(u) every 300\nsave u to "s.npy" every 70\n'
        )
        self.stop(signal.SIGTERM, PDEC, "p.pde")
        self.stop(signal.SIGTERM, *on(3), "p.pde", "--resume", "state")
        self.stop(signal.SIGINT, *on(2), "p.pde", "--resume", "state")
        self.assertEqual(self.names(), ["p.pde", "state"])
        serial = self.outcome(PDEC, "p.pde")
        for how in (on(4), [PDEC]):
            self.assert_agree(self.outcome(*how, "p.pde", "--resume", "state"), serial)


class Failures(Ranks):
    def fail_once(self, code, message, *words):
        done = call(*words, cwd=self.folder)
        # Where a rank fails amid an exchange, MPICH's launcher may add a notice of its own.
        output = re.sub(r"(?s)\n=+\n= +BAD TERMINATION.*", "", done.stdout)
        self.assertEqual((done.returncode, output), (code, ""), done.stderr)
        self.assertEqual(done.stderr.count("error:"), 1, done.stderr)
        self.assertRegex(done.stderr, message)
        return done.stderr

    def test_what_cannot_be_cut_is_refused_with_a_scheme_that_can(self):
        words = *on(2), HEAT, "--solve"
        self.fail_once(1, r"(?s)needs a sparse solve.*douglas\(\)", *words, "crank_nicolson()")
        self.succeed(*words, "douglas()")
        text = program("spectral").read_text().replace("nodes 15", "nodes 15 spectral")
        self.write("p.pde", text.replace("div((1 + y)*d(u, y), y)", "d(u, y, y)"))
        self.fail_once(1, "an FFT needs whole lines", *on(2), "p.pde")

    def test_errors_that_all_ranks_meet(self):
        self.write("p.pde", "axis x in [0, 1] nodez 9\n")
        self.fail_once(1, "p.pde:1:", *on(3), "p.pde")
        self.fail_once(2, "--threads", *on(3), HEAT, "--threads", "0")
        self.fail_once(3, "(?s)unstable.*steps >= ", *on(3), HEAT, "--solve", "euler()")

    def test_a_value_that_is_not_finite_on_the_last_rank(self):
        text = (ROOT / "examples/heat.pde").read_text()
        source = "equation d(u, t) = if(x > 0.95 and t > 0.05, log(-t), 0) + "
        self.write("p.pde", text.replace("equation d(u, t) = ", source))
        # 0.953125 is the first node beyond 0.95, and step 51 the first that ends after 0.05.
        self.fail_once(4, r"(?s)not finite at step 51 .*a source.* x = 0\.953125", *on(4), "p.pde")

    def test_an_iteration_that_fails(self):
        self.write(
            "p.pde",
            "axis x in [0, 1] nodes 30\ntime t in [0, 1] steps 2\nfield u\n"
            "equation d(u, t) = d(u, x, x) + 50*exp(u)\ninitial u = 0\nboundary u = 0\n"
            "solve backward_euler()\n",
        )
        self.fail_once(4, "Newton's iteration", *on(3), "p.pde", "--force")

    def test_a_file_that_one_rank_lacks(self):
        first = "mpiexec.mpich", "-n", 2, PDEC, HEAT
        self.fail_once(1, "missing.pde", *first, ":", "-n", 1, PDEC, "missing.pde")

    def test_a_file_that_cannot_be_written(self):
        (self.folder / "u.npy").mkdir()
        self.fail_once(1, "cannot write", *on(3), program("torus"))
        self.assertEqual(self.names(), ["u.npy"])

    def test_a_signal_leaves_no_file(self):
        text = program("torus").read_text().replace("steps 8", "steps 1e8")
        self.write("p.pde", text + 'save u to "series.npy" every 1000\n')
        with self.launch(*on(2), "p.pde") as run:
            while run.poll() is None and len(self.names()) == 1:
                time.sleep(0.01)
            run.terminate()
            self.assertEqual(run.communicate(timeout=60)[1].count("terminated"), 1)
        self.assertEqual(self.names(), ["p.pde"])

    def test_a_pdec_without_its_module(self):
        (self.folder / "bin").mkdir()
        alone = self.write("bin/pdec", Path(PDEC).read_bytes())
        alone.chmod(0o755)
        self.succeed(alone, HEAT)
        self.fail_once(1, "cannot use MPICH", "mpiexec.mpich", "-n", 2, alone, HEAT)


if __name__ == "__main__":
    unittest.main()
