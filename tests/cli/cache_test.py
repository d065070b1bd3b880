"""The code cache, as users meet it. usage: cache_test.py PDEC"""

import json
import os
import subprocess
import unittest

from harness import HEAT, PDEC, ROOT, InFolder, pdec

HESTON = ROOT / "examples/heston.pde"


class Cache(InFolder):
    def environment(self):
        return {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}

    def prints(self, *words, **variables):
        done = pdec(*words, "--json", env={**self.environment(), **variables}, cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("cache", done.stderr)
        return json.loads(done.stdout)["prints"]

    def entries(self):
        """A file that is written again has another inode."""
        return {path: path.stat().st_ino for path in self.folder.glob("cache/pdec/*")}

    def test_a_program_is_compiled_once_whatever_its_values(self):
        cold = self.prints(HESTON)
        entries = self.entries()
        self.assertEqual(len(entries), 1)
        self.assertEqual(self.prints(HESTON), cold)
        changed = self.prints(HESTON, "--set", "kappa=2")
        self.assertEqual(self.entries(), entries)
        self.assertEqual(
            changed, self.prints(HESTON, "--set", "kappa=2", XDG_CACHE_HOME=os.devnull)
        )

    def test_other_code_is_not_mistaken_for_it(self):
        text = "axis x in [0, 1] nodes 3\ntime t in [0, 1] steps 1\nfield u\ninitial u = 0\n"
        for rate in (1, 2):
            self.write(
                "p.pde", f"{text}equation d(u, t) = {rate}\nsolve euler()\nprint a = maximum(u)"
            )
            self.assertEqual(self.prints("p.pde"), {"a": rate})
        self.prints("p.pde", "--vector-width", "2")
        self.assertGreaterEqual(len(self.entries()), 2)

    def test_damage_is_mended(self):
        expected = self.prints(HEAT)
        (path,) = self.entries()
        whole = path.read_bytes()
        flipped = bytearray(whole)
        flipped[len(whole) // 2] ^= 1
        for damaged in (b"", whole[:20], whole[:-1], bytes(flipped), bytes(len(whole))):
            path.write_bytes(damaged)
            self.assertEqual(self.prints(HEAT), expected)
            self.assertEqual(path.read_bytes(), whole)
        for make in (os.mkfifo, os.mkdir, lambda place: os.symlink(place, place)):
            path.unlink()
            make(path)
            self.assertEqual(self.prints(HEAT), expected)
            self.assertEqual(path.read_bytes(), whole)

    def test_a_folder_that_cannot_be_made_only_costs_time(self):
        expected = self.prints(HEAT)
        for place in (self.write("file", ""), "/proc/nowhere"):
            self.assertEqual(self.prints(HEAT, XDG_CACHE_HOME=str(place)), expected)

    def test_without_the_variable_it_is_in_the_home_folder(self):
        self.prints(HEAT, XDG_CACHE_HOME="relative", HOME=str(self.folder))
        self.assertEqual(self.names(), [".cache"])
        self.assertEqual((self.folder / ".cache/pdec").stat().st_mode & 0o777, 0o700)

    def test_processes_fill_it_at_once(self):
        processes = [
            subprocess.Popen([PDEC, HEAT], env=self.environment(), stdout=subprocess.PIPE)
            for _ in range(8)
        ]
        outputs = {process.communicate()[0] for process in processes}
        self.assertEqual([process.returncode for process in processes], [0] * 8)
        self.assertEqual(len(outputs), 1)
        self.assertEqual(len(self.entries()), 1)


if __name__ == "__main__":
    unittest.main()
