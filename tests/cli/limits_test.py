"""Programs at and beyond the limits, under caps on memory and time. usage: limits_test.py PDEC"""

import json
import resource
import unittest

from harness import PDEC, InFolder

PROBLEM = """
axis x in [0, 1] nodes 9
time t in [0, 1] steps 2
field u
initial u = 0
boundary d(u, x) = 0
"""
ADDRESS_SPACE = 2 << 30
PROCESSOR_SECONDS = 30


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))


def with_source(source, before="", solve="backward_euler()"):
    """If the source is a constant, so is u at t = 1."""
    equation = f"equation d(u, t) = d(u, x, x) + {source}\n"
    return f"{PROBLEM}{before}{equation}solve {solve}\nprint end = maximum(u)\n"


def grouped(terms):
    groups = (" + ".join(terms[first : first + 250]) for first in range(0, len(terms), 250))
    return " + ".join(f"({group})" for group in groups)


class Limits(InFolder):
    def works(self, value, text):
        self.write("p.pde", text)
        report = json.loads(self.succeed(PDEC, "p.pde", "--json", preexec_fn=cap))
        self.assertAlmostEqual(report["prints"]["end"] / value, 1, places=9)

    def is_refused(self, message, text):
        self.write("p.pde", text)
        self.refuse(1, message, PDEC, "p.pde", preexec_fn=cap)

    def test_the_length_of_a_file(self):
        text = with_source("1") + "#"
        self.works(1, text.ljust(16 << 20, "-"))
        self.is_refused("at most 16 MB", text.ljust((16 << 20) + 1, "-"))

    def test_nesting(self):
        self.works(3, with_source("(" * 200 + "3" + ")" * 200))
        self.works(3, with_source("abs(" * 200 + "3 + 0*x" + ")" * 200))
        for depth in (201, 100_000):
            self.is_refused("more than 200 deep", with_source("(" * depth + "3" + ")" * depth))

    def test_a_chain_of_imports(self):
        for number in range(1, 65):
            self.write(f"{number}.pde", f'import "{number + 1}.pde"\n')
        self.write("65.pde", "let a = 5\n")
        self.works(5, with_source("a", 'import "2.pde"\n'))
        self.is_refused("more than 64 deep", with_source("a", 'import "1.pde"\n'))

    def test_definitions_that_double(self):
        values = "".join(f"let a{n + 1} = a{n} + a{n}\n" for n in range(100))
        self.works(2.0**100, with_source("a100", "param a0 = 1\n" + values))
        calls = "".join(f"let f{n + 1}(a) = f{n}(a) + f{n}(2*a)\n" for n in range(100))
        self.is_refused("(?s)too large.*1000000", with_source("f100(x)", "let f0(a) = a\n" + calls))

    def test_definitions_that_use_the_last_one_twice(self):
        """No pass may walk such an expression as a tree. Each of these is 1 where it is used."""

        def chain(first, rule):
            lines = (f"let a{n + 1} = {rule.replace('@', f'a{n}')}\n" for n in range(50))
            return f"let a0 = {first}\n" + "".join(lines)

        for first, rule, source in (
            ("x*t", "sin(@)*@ + @*x", "1 + (a50 < -1)"),
            ("d(u, x, x)", "lower(@) + upper(@)", "1 + a50"),
            ("u", "(@*d(u, x) + @*@*d(u, x, x))/2", "1 + a50"),
            ("dt", "(@ + @)/2", "2*a50"),
        ):
            with self.subTest(rule):
                for solve in ("backward_euler()", "backward_euler() with linearize = picard"):
                    self.works(1, with_source(source, chain(first, rule), solve))
        self.works(1, with_source("1", chain("dt", "(@ + @)/2"), "theta_method(theta = 2*a50)"))
        for first, rule in (("x < 2", "@*@"), ("x", "(@ + x < 9)*(@ - x < 9)")):
            self.works(1, with_source("1", chain(first, rule) + "boundary where a50 < 0: u = 0\n"))
        measures = chain("integral(u)", "(integral(u*@) + maximum(u*@))/2") + "print last = a50\n"
        self.works(1, with_source("1", measures))
        halves = "let f(a) = (a + a)/2\nparam p = sum(j in 1..100: " + "f(" * 50 + "j" + ")" * 51
        self.works(5050, with_source("p", halves + "\n"))
        self.is_refused("first or second order", with_source("d(u" + ", t" * 50 + ")"))

    def test_many_constraints(self):
        self.works(
            3000,
            with_source(
                "0", "".join(f"constraint u >= {n + 1} + 0*x - (x > 2)\n" for n in range(3000))
            ),
        )

    def test_the_longest_scheme(self):
        stages = "Y[0] = u\nfor j in 1..198 {\nY[j] = Y[j-1] + dt/198*F(t, Y[j])\n}\nnext = Y[198]"
        self.works(1, with_source("1", f"scheme s() {{\n{stages}\n}}\n", "s()"))
        arguments = "next = u + sum(j in 1..5000: F(t, u + j*F(t, u)))"
        self.is_refused(
            "at most 1000 stages", with_source("1", f"scheme s() {{\n{arguments}\n}}\n", "s()")
        )

    def test_a_loop_of_stages(self):
        for body, limit in (("Y[j] = Y[j-1]", "200 stages"), ("needs k > 0", "100000 rounds")):
            scheme = f"scheme s() {{\nY[0] = u\nfor j in 1..10^9 {{\n{body}\n}}\nnext = u\n}}\n"
            self.is_refused(f"at most {limit}", with_source("1", scheme, "s()"))

    def test_long_sums(self):
        count = 100_000
        self.works(count * (count + 1) / 2, with_source(f"sum(j in 1..{count}: j + 0*x)"))
        self.works(count, with_source(grouped(["1"] * count)))
        self.is_refused("more than 1000 operations deep", with_source(" + ".join(["x"] * count)))
        self.is_refused("more than 10000 terms", with_source(f"sum(j in 1..{count}: u/j)"))
        waves = [f"sin({number}*x)" for number in range(count)]
        self.is_refused("more than 100000 different", with_source(grouped(waves)))

    def test_many_parameters(self):
        self.works(
            9999, with_source("p9999", "".join(f"param p{n} = {n}\n" for n in range(10_000)))
        )

    def test_a_grid_beyond_the_memory(self):
        text = with_source("1")
        self.is_refused(r"needs \d.* GB .*'ulimit -v' leaves", text.replace("nodes 9", "nodes 3e7"))
        self.is_refused(r"needs \d.* GB .* machine has", text.replace("nodes 9", "nodes 1e14"))
        axes = "".join(f"axis x{n} in [0, 1] nodes 1e9 periodic\n" for n in range(8))
        self.is_refused(r"needs \d.*e\+\d\d GB", axes + text)

    def test_a_header_that_claims_too_much(self):
        header = b"{'descr': '<f8', 'fortran_order': False, 'shape': (99999999999,), }\n"
        self.write("c.npy", b"\x93NUMPY\1\0" + bytes([len(header), 0]) + header + bytes(72))
        self.is_refused("claims 99999999999 values", with_source("c", 'data c(x) = "c.npy"\n'))


if __name__ == "__main__":
    unittest.main()
