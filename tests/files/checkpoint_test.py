"""Runs that are stopped and resumed. usage: checkpoint_test.py PDEC"""

import json
import random
import signal
import struct
import subprocess
import time
import unittest
import zlib

import numpy as np
from harness import PDEC, ROOT, InFolder

PROGRAM = """
param m = 3000, a = 1
axis x in [0, 1] nodes 101 cluster(0.5, 0.3)
axis y in [0, 1] nodes 100
time t in [0, 1] steps m
table heat(t) = "heat.csv"
field u
equation d(u, t) = a*laplace(u) + heat(t)*x
initial u = x*y
constraint u >= 0.1*x*(1 - x)*y
event t = 0.3001: u = at(u, x = x/2)
boundary u = x*y
solve factorized3_second()
print total = integral(u) every 70
save u at x = 0.3 to "u.npy" every 110
"""
KEPT = ROOT / "tests/files/checkpoints"


def header_of(path):
    data = path.read_bytes()
    (length,) = struct.unpack_from("<Q", data, 20)
    return json.loads(data[28 : 28 + length])


def sealed(data):
    return data + struct.pack("<I", zlib.crc32(data))


class Checkpoints(InFolder):
    def setUp(self):
        super().setUp()
        self.write("heat.csv", "0,1\n1,-20\n")
        self.write("p.pde", PROGRAM)
        self.state = self.folder / "state"

    def outcome(self, *options):
        return self.results(PDEC, "p.pde", *options), (self.folder / "u.npy").read_bytes()

    def stop(self, how, delay, *options):
        """Sends a signal soon after the run has written a checkpoint."""
        before = self.state.stat().st_mtime_ns if self.state.exists() else 0
        words = [PDEC, "p.pde", "--checkpoint", "state", "--checkpoint-every", "7", *options]
        pipe = subprocess.PIPE
        with subprocess.Popen(words, cwd=self.folder, stdout=pipe, stderr=pipe, text=True) as run:
            while run.poll() is None:
                if self.state.exists() and self.state.stat().st_mtime_ns != before:
                    break
                time.sleep(0.001)
            time.sleep(delay)
            run.send_signal(how)
            return run.communicate()[1], run.returncode

    def test_a_run_that_is_killed_again_and_again_has_the_same_bits(self):
        unbroken = self.outcome()
        delays = random.Random(1)
        self.stop(signal.SIGKILL, 0)
        self.assertLess(header_of(self.state)["steps"], unbroken[0]["steps"])
        for _ in range(6):
            self.stop(signal.SIGKILL, delays.uniform(0, 0.08), "--resume", "state")
        (self.folder / "u.npy").unlink(missing_ok=True)
        self.assertEqual(self.outcome("--resume", "state", "--threads", "2"), unbroken)

    def test_a_signal_writes_one(self):
        unbroken = self.outcome()
        for how in (signal.SIGINT, signal.SIGTERM):
            message, code = self.stop(how, 0)
            self.assertEqual(code, -how)
            self.assertIn(f"holds step {header_of(self.state)['steps']};", message)
            self.assertEqual(self.outcome("--resume", "state"), unbroken)

    def test_comments_and_spaces_may_change(self):
        unbroken = self.outcome("--set", "m=20", "--checkpoint", "state")
        self.write("p.pde", "# A plate.\n" + PROGRAM.replace(" + ", "\n  +"))
        self.assertEqual(self.outcome("--set", "m=40/2", "--resume", "state"), unbroken)

    def test_that_of_another_program_is_refused(self):
        self.succeed(PDEC, "p.pde", "--set", "m=20", "--checkpoint", "state")
        words = [PDEC, "p.pde", "--set", "m=20", "--resume", "state"]
        self.refuse(1, "another program: that had a = 1, and this has a = 2", *words, "--set=a=2")
        self.refuse(1, "another program.*--solve douglas", *words, "--solve", "douglas()")
        self.write("heat.csv", "0,1\n1,-21\n")
        self.refuse(1, "another program: that read other numbers for 'heat'", *words)
        self.write("p.pde", PROGRAM.replace("u = x*y", "u = x"))
        self.refuse(1, r"that had 'initial u = x\*y' where this has 'initial u = x'", *words)

    def test_a_damaged_one_is_refused(self):
        self.succeed(PDEC, "p.pde", "--set", "m=20", "--checkpoint", "state")
        whole = self.state.read_bytes()
        body = whole[:-4]
        damaged = [b"", whole[:18], whole[:-1], whole + b"\0", sealed(body[:-8])]
        for place in (0, 17, 22, 100, len(whole) // 2, len(whole) - 1):
            damaged.append(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        for old, new in [(b'"steps":21', b'"steps":99'), (b'"origin"', b'"orange"')]:
            damaged.append(sealed(body.replace(old, new)))
        (length,) = struct.unpack_from("<Q", body, 20)
        for key, odd in ((b'"fallbacks":[', b"1e99"), (b'"inputs":{', b'"odd":-1e99')):
            start = body.index(key) + len(key)
            odd += b"" if body[start] in b"]}" else b","
            longer = struct.pack("<Q", length + len(odd))
            damaged.append(sealed(body[:20] + longer + body[28:start] + odd + body[start:]))
        words = [PDEC, "p.pde", "--set", "m=20", "--resume", "state"]
        for contents in damaged:
            self.write("state", contents)
            self.refuse(1, "'state'.*damaged", *words)
        self.write("state", sealed(body[:16] + struct.pack("<I", 99) + body[20:]))
        self.refuse(1, "version 99", *words)

    def test_a_wrong_place_is_reported_at_once(self):
        words = [PDEC, "p.pde", "--set", "m=1e7"]
        self.refuse(1, "cannot write 'heat.csv", *words, "--checkpoint", "heat.csv/state")
        self.refuse(2, "the program reads that file", *words, "--checkpoint", "p.pde")
        self.refuse(2, "requires --checkpoint", *words, "--checkpoint-every", "5")
        self.refuse(1, "cannot read 'state'", *words, "--resume", "state")

    def test_every_released_version_resumes(self):
        versions = sorted(KEPT.glob("*.checkpoint"))
        self.assertTrue(versions)
        unbroken = self.results(PDEC, KEPT / "program.pde")
        frames = np.load(self.folder / "u.npy")
        for kept in versions:
            self.assertTrue(0 < header_of(kept)["steps"] < unbroken["steps"])
            resumed = self.results(PDEC, KEPT / "program.pde", "--resume", kept)
            for key in ("t", "value"):
                got, wanted = (report["series"]["total"][key] for report in (resumed, unbroken))
                np.testing.assert_allclose(got, wanted, rtol=1e-9)
            np.testing.assert_allclose(np.load(self.folder / "u.npy"), frames, atol=1e-9)


if __name__ == "__main__":
    unittest.main()
