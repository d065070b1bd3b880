"""`pdec build`, and programs that use what it makes. usage: build_test.py PDEC"""

import ctypes
import math
import os
import platform
import re
import shutil
import sys
import unittest
from pathlib import Path

from harness import HEAT, PDEC, ROOT, InFolder

HERE = Path(__file__).resolve().parent
ROD = HERE / "rod.pde"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I."]
LANGUAGES = {"cc": ["-std=gnu99", "-x", "c"], "c++": ["-std=c++11", "-x", "c++"]}
API = (
    "axis create destroy error extent field result run set set_data set_field set_threads step time"
)


class Libraries(InFolder):
    def link_and_run(self, pattern):
        solvers = [pattern.format(name) for name in ("rod", "plate")]
        for name, solver in zip(("rod", "plate"), solvers, strict=True):
            self.succeed(PDEC, "build", HERE / f"{name}.pde", "-o", solver)
        for compiler, language in LANGUAGES.items():
            for checks in ([], ["-fsanitize=address,undefined"]):
                source = [*language, HERE / "api_test.c", "-x", "none"]
                libraries = [*solvers, "-Wl,-rpath,$ORIGIN", "-lm", "-pthread"]
                self.succeed(compiler, *STRICT, *checks, *source, *libraries, "-o", "test")
                self.assertEqual(self.succeed("./test"), "0 failures\n")
        table = "--dynamic" if pattern.endswith(".so") else "--extern-only"
        exported = self.succeed("nm", table, "--defined-only", "--just-symbols", solvers[0])
        self.assertEqual(exported.split(), [f"rod_{name}" for name in API.split()])
        needed = self.succeed("nm", table, "--undefined-only", "--demangle", solvers[0])
        self.assertNotRegex(needed, "std::|fmt::|llvm|pdec")

    def test_shared(self):
        self.link_and_run("lib{}.so")

    def test_static(self):
        self.link_and_run("lib{}.a")

    def test_object(self):
        self.link_and_run("{}.o")

    def test_data_and_tables_are_replaced(self):
        self.write("c.csv", "1\n2\n3\n")
        self.write("g.csv", "0,1\n2,1\n")
        self.write(
            "p.pde",
            'axis x in [0, 3] cells 3\ntime t in [0, 1] steps 1\nfield u\ndata c(x) = "c.csv"\n'
            'table g(a) = "g.csv"\nequation d(u, t) = c*g(1)\ninitial u = 0\nsolve euler()\n'
            "print total = integral(u)\n",
        )
        self.succeed(PDEC, "build", "p.pde", "-o", "libp.so")
        for name in ("c.csv", "g.csv"):
            (self.folder / name).unlink()
        library = ctypes.CDLL(self.folder / "libp.so")
        library.p_create.restype = ctypes.c_void_p
        solver = ctypes.c_void_p(library.p_create())

        def set_data(name, *values):
            array = (ctypes.c_double * len(values))(*values)
            return library.p_set_data(solver, name, array, ctypes.c_size_t(len(values)))

        def total():
            result = ctypes.c_double()
            self.assertEqual(library.p_run(solver), 0)
            self.assertEqual(library.p_result(solver, b"total", ctypes.byref(result)), 0)
            return result.value

        self.assertEqual(total(), 6)
        self.assertEqual((set_data(b"c", 2, 4, 8), total()), (0, 14))
        self.assertEqual((set_data(b"g", 1, 3), total()), (0, 28))
        for refused in ([1, 2], [1, 2, math.nan]):
            self.assertNotEqual(set_data(b"c", *refused), 0)
            self.assertEqual(total(), 28)
        library.p_destroy(solver)

    def test_every_allocation_may_fail(self):
        self.succeed(PDEC, "build", HERE / "plate.pde", "-o", "plate.o")
        wraps = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc"
        self.succeed("cc", *STRICT, HERE / "memory_test.c", "plate.o", wraps, "-lm", "-o", "test")
        self.succeed("./test")

    def test_the_header_lists_what_is_fixed_and_what_was_checked(self):
        self.succeed(PDEC, "build", ROD, "-o", "new/folder/librod.a", "--set", "alpha=1/4")
        header = (self.folder / "new/folder/rod.h").read_text()
        self.assertEqual(re.findall(r"(\w+) = \S+ +fixed", header), ["modes"])
        self.assertRegex(header, r"alpha = 0.25\n(?s:.*)stable +proved")

    def test_names_stay_text(self):
        name = "$(touch x) `touch y`; ??\n#error*"
        shutil.copy(ROD, self.write(f"{name}/{name}.pde", ""))
        self.succeed(PDEC, "build", f"{name}/{name}.pde", "-o", f"{name}/libmy-rod.so")
        self.write("use.c", '#include "my-rod.h"\nint main(void) { return !my_rod_create(); }\n')
        self.succeed("cc", *STRICT, "-std=c99", f"-I{name}", "-fsyntax-only", "use.c")
        self.assertEqual(self.names(), [name, "use.c"])

    def test_the_name_of_an_input_cannot_end_the_headers_comment(self):
        self.write("a*/*c??/c.csv", "0,1\n2,1\n")
        self.write("p.pde", ROD.read_text() + 'table given(a) = "a*/*c??/c.csv"\n')
        self.succeed(PDEC, "build", "p.pde", "-o", "p.o")
        self.assertIn("c.csv", (self.folder / "p.h").read_text())
        self.succeed("cc", *STRICT, "-std=c99", "-fsyntax-only", "-x", "c", "p.h")

    def test_a_refused_build_leaves_all_as_it_was(self):
        self.write("own.h", "int own;\n")
        self.write("librod.a", "old")
        build = [PDEC, "build", ROD, "-o"]
        self.refuse(3, "unstable", *build, "librod.a", "--solve", "euler()")
        self.refuse(1, "cannot start 'ld'", *build, "librod.a", env={"PATH": "/nowhere"})
        self.refuse(1, "pdec did not write it", *build, "libown.a")
        self.refuse(1, "cannot write", *build, "own.h/librod.a")
        self.refuse(2, "names of C functions", *build, "lib2d.so")
        self.refuse(2, "pthread_create", *build, "libpthread.so")
        self.refuse(2, "name of a program", *build, "rod.pde")
        self.refuse(2, "x86-64-v3", *build, "librod.a", "--cpu", "x86_64-v3")
        self.refuse(2, "64-bit", *build, "librod.a", "--cpu", "i686")
        self.assertEqual(self.names(), ["librod.a", "own.h"])
        self.assertEqual((self.folder / "librod.a").read_text(), "old")


class Executables(InFolder):
    def test_every_example_gives_the_bits_of_run(self):
        for example in (ROOT / "examples").glob("*.pde"):
            self.succeed(PDEC, "build", example, "-o", "solver")
            self.assertEqual(self.results("./solver"), self.results(PDEC, "run", example), example)
        self.assertNotRegex(self.succeed("ldd", "solver"), "LLVM|fmt|stdc")

    def test_options(self):
        self.succeed(PDEC, "build", ROD, "-o", "rod", "--set", "n=301")
        changes = ["--set", "m=n - 1", "--set", "alpha=1/3", "--threads", "2"]
        expected = self.results(PDEC, "run", ROD, "--set", "n=301", *changes)
        self.assertEqual(self.results("./rod", *changes), expected)
        self.assertEqual(self.succeed("./rod"), self.succeed(PDEC, ROD, "--set", "n=301"))
        self.refuse(2, "no param 'q'", "./rod", "--set", "q=1")
        self.refuse(2, "shaped the code", "./rod", "--set", "modes=2")
        self.refuse(1, r"rod.pde:5:\d+: error: .* at least 2", "./rod", "--set", "n=1")
        self.refuse(4, "not finite at step", "./rod", "--set", "blow=1")
        self.refuse(2, "--sweep", "./rod", "--sweep", "n=3,4")

    @unittest.skipUnless(platform.machine() == "x86_64", "the names are those of x86")
    def test_a_cpu_without_the_instructions_is_told_so(self):
        older = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-AVX512F"}
        self.succeed(PDEC, "build", HEAT, "-o", "new", "--cpu", "x86-64-v4")
        self.refuse(1, "x86-64-v4, and this CPU lacks .*avx2", "./new", env=older)
        self.succeed(PDEC, "build", HEAT, "-o", "libheat.so", "--cpu", "x86-64-v3")
        script = [sys.executable, ROOT / "examples/embed/field.py", "./libheat.so"]
        self.refuse(1, "this CPU lacks .*avx2", *script, env=older)
        self.succeed(PDEC, "build", HEAT, "-o", "old", "--cpu", "x86-64")
        self.assertIn("centre = 0.1389", self.succeed("./old", env=older))


class Examples(InFolder):
    def test_calibration_through_cmake(self):
        shutil.copytree(ROOT / "examples/embed", self.folder / "my source")
        program = self.folder / "my source/heston.pde"
        self.write("my source/model.pde", program.read_text())
        program.write_text('import "model.pde"\n')
        self.succeed("cmake", "-S", "my source", "-B", "out", f"-Dpdec_DIR={Path(PDEC).parents[1]}")
        self.succeed("cmake", "--build", "out")
        fit = dict(re.findall(r"(\w+) = (\S+)", self.succeed("out/calibrate")))
        self.assertAlmostEqual(float(fit["eta"]), 0.04, delta=1e-4)
        self.assertAlmostEqual(float(fit["rho"]), -0.9, delta=5e-3)
        self.assertNotIn("Building the solver", self.succeed("cmake", "--build", "out"))
        os.utime(self.folder / "my source/model.pde")
        self.assertIn("Building the solver", self.succeed("cmake", "--build", "out"))

    def test_a_field_in_numpy(self):
        self.succeed(PDEC, "build", HEAT, "-o", "libheat.so")
        text = self.succeed(sys.executable, ROOT / "examples/embed/field.py", "./libheat.so")
        self.assertIn("(201, 201)", text)
        self.assertLess(float(text.split()[-1]), 1e-5)


if __name__ == "__main__":
    unittest.main()
