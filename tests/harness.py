"""What the tests of the command share. Their first argument is the path of pdec."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PDEC = str(Path(sys.argv.pop(1)).resolve())
ROOT = Path(__file__).resolve().parents[1]
HEAT = str(ROOT / "examples/heat.pde")


def call(*words, **options):
    options.setdefault("stdout", subprocess.PIPE)
    words = [str(word) for word in words]
    return subprocess.run(words, stderr=subprocess.PIPE, text=True, timeout=300, **options)


def pdec(*words, **options):
    return call(PDEC, *words, **options)


class InFolder(unittest.TestCase):
    """Each test has an empty folder, in which its commands run."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def succeed(self, *words, **options):
        done = call(*words, cwd=self.folder, **options)
        self.assertEqual(done.returncode, 0, f"{words}\n{done.stdout}{done.stderr}")
        return done.stdout

    def refuse(self, code, message, *words, **options):
        done = call(*words, cwd=self.folder, **options)
        self.assertEqual(done.returncode, code, f"{words}\n{done.stderr}")
        self.assertRegex(done.stderr, message)
        return done.stdout

    def results(self, *words):
        """The JSON report without its times."""
        report = json.loads(self.succeed(*words, "--json"))
        del report["seconds"]
        return report

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())
