"""What ./dev does about missing packages, among stand-ins for the system's tools.

usage: dev_test.py PDEC
"""

import os
import shutil
import unittest

from harness import ROOT, InFolder, call

NOBODY = 65534


class Packages(InFolder):
    def build_with(self, **tools):
        """As a user who is not root. Returns what it says, and the commands that it ran."""
        self.folder.chmod(0o777)
        script = self.write("dev", (ROOT / "dev").read_text())
        for name, body in {"cmake": "", **tools}.items():
            stand_in = f'#!/bin/sh\necho {name} "$@" >>{self.folder}/log\n{body}\n'
            self.write("bin/" + name.replace("_", "-"), stand_in).chmod(0o755)
        for name in ("dirname", "env", "nproc"):
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        user = {"user": NOBODY} if os.geteuid() == 0 else {}
        done = call(
            shutil.which("bash"), script, "build", env={"PATH": self.folder / "bin"}, **user
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        commands = (self.folder / "log").read_text()
        self.assertIn("cmake --build", commands)
        return done.stderr, commands

    def debian_without_llvm(self, **tools):
        query = 'test "$3" = llvm-19-dev || printf installed'
        return self.build_with(dpkg_query=query, apt_get="", **tools)

    def test_off_debian_it_lists_what_is_needed(self):
        said, _ = self.build_with()
        self.assertRegex(said, r"not Debian.* g\+\+ cmake .* llvm-19-dev .* libcairo2-dev")

    def test_with_sudo_it_installs_what_is_missing(self):
        _, commands = self.debian_without_llvm(sudo='test "$1" = -n || "$@"')
        self.assertRegex(commands, "\nsudo env .* apt-get install .*recommends llvm-19-dev\n")

    def test_without_sudo_it_says_what_to_ask_for(self):
        said, commands = self.debian_without_llvm()
        self.assertIn("ask for: apt-get install llvm-19-dev\n", said)
        self.assertNotIn("apt_get", commands)


if __name__ == "__main__":
    unittest.main()
