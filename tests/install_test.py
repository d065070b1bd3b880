"""The Debian package, unpacked far from the checkout. usage: install_test.py PDEC"""

import json
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from harness import PDEC, InFolder, call

BUILD = Path(PDEC).parents[1]


class Package(InFolder):
    @classmethod
    def setUpClass(cls):
        root = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        quick = "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none"
        call("cpack", "-B", root, *quick, cwd=BUILD).check_returncode()
        call("dpkg-deb", "-x", next(root.glob("pdec_*.deb")), root).check_returncode()
        cls.prefix = root / "usr"
        cls.pdec = cls.prefix / "bin/pdec"
        cls.examples = cls.prefix / "share/doc/pdec/examples"

    def test_it_runs_plots_and_builds(self):
        self.write("p.pde", (self.examples / "heat.pde").read_text() + 'plot u to "u.png"\n')
        self.succeed(self.pdec, "build", "p.pde", "-o", "solver")
        for words in ([self.pdec, "p.pde"], ["./solver"]):
            self.assertAlmostEqual(self.results(*words)["prints"]["centre"], 0.13891, places=4)
            self.assertTrue((self.folder / "u.png").read_bytes().startswith(b"\x89PNG"))
            (self.folder / "u.png").unlink()

    @unittest.skipUnless(shutil.which("mpiexec.mpich"), "it is built without MPICH")
    def test_it_finds_its_mpi_module(self):
        report = self.results("mpiexec.mpich", "-n", 2, self.pdec, self.examples / "heat.pde")
        self.assertEqual(report["ranks"]["count"], 2)

    def test_the_cmake_package(self):
        prefix = f"-DCMAKE_PREFIX_PATH={self.prefix}"
        self.succeed("cmake", "-S", self.examples / "embed", "-B", ".", prefix)
        self.assertIn(f"pdec_DIR:PATH={self.prefix}", (self.folder / "CMakeCache.txt").read_text())
        self.succeed("cmake", "--build", ".")
        self.succeed("./calibrate")

    def test_the_man_page_has_every_command_and_option(self):
        page = (self.prefix / "share/man/man1/pdec.1").read_text().replace("\\-", "-")
        commands = re.findall(r"^  ([a-z]+)  ", self.succeed(self.pdec, "--help"), re.MULTILINE)
        self.assertIn("converge", commands)
        for command in commands:
            self.assertRegex(page, rf"\n\.B[IR]? {command}\b")
            for option in re.findall(r"--[a-z-]+", self.succeed(self.pdec, command, "--help")):
                self.assertIn(option, page)

    def test_completion(self):
        script = (
            'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _pdec; echo "${COMPREPLY[*]}"'
        )
        file = self.prefix / "share/bash-completion/completions/pdec"
        for words, wanted in (
            (["c"], "check converge"),
            (["run", "--check"], "--checkpoint --checkpoint-every"),
            (["run", "p.pde", "--solve", "hun"], "hundsdorfer_verwer"),
            (["explain", "p.pde", "--emit", "ll"], "llvm"),
            (["run", "p"], ""),
        ):
            self.assertEqual(
                self.succeed("bash", "-c", script, file, self.pdec, *words), wanted + "\n"
            )

    def test_the_textmate_grammar_knows_every_statement(self):
        grammar = json.loads((self.prefix / "share/pdec/editors/pde.tmLanguage.json").read_text())
        rules = {rule["name"]: re.compile(rule["match"]) for rule in grammar["patterns"]}
        for path in self.examples.rglob("*.pde"):
            for line in re.findall(r"^[a-z].*", path.read_text(), re.MULTILINE):
                self.assertRegex(line, rules["keyword.control.statement.pde"])
        numbers = rules["constant.numeric.pde"].finditer("j in 1..20: 1.5e-3*x2")
        self.assertEqual([number[0] for number in numbers], ["1", "20", "1.5e-3"])

    def test_vim_colours_a_program(self):
        self.write("p.pde", 'save sin(2.5*pi) to "a.npy" # field\n')
        groups = "map([1, 6, 10, 14, 18, 22, 32], 'synIDattr(synID(1, v:val, 1), \"name\")')"
        setup = f"set runtimepath^={self.prefix}/share/vim/vimfiles | syntax on"
        words = "-u", "NONE", "-i", "NONE", "-Nes", "--cmd", setup, "p.pde"
        self.succeed("vim", *words, "-c", f"call writefile({groups}, 'groups')", "-c", "quit")
        kinds = "Statement", "Function", "Number", "Constant", "Keyword", "String", "Comment"
        self.assertEqual((self.folder / "groups").read_text().split(), [f"pde{k}" for k in kinds])


if __name__ == "__main__":
    unittest.main()
