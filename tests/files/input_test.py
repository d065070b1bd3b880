"""Users' data, tables, axes and programs, as they are really saved. usage: input_test.py PDEC"""

import io
import itertools
import unittest

import numpy as np
from harness import PDEC, InFolder

GRID = "axis x in [0, 1] cells 3\naxis y in [0, 1] cells 2\n"
PROBLEM = """
time t in [0, 1] steps 1
field u
equation d(u, t) = 0*laplace(u)
boundary d(u, normal) = 0
solve euler()
save u to "u.npy"
"""
DATA = np.array([[1.5, -2.25], [3, 4e-3], [1250.5, 6]])
CLEAN = "1.5,-2.25\n3,0.004\n1250.5,6\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
TABLE = [(0, 0, 1), (0, 2, 5), (1, 0, 2), (1, 2, 10)]


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def rows(*lines):
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


class Data(InFolder):
    def program(self, name, contents, axes="x, y"):
        self.write(name, contents)
        self.write("p.pde", f'{GRID}data c({axes}) = "{name}"{PROBLEM}initial u = c\n')

    def read(self, name, contents, axes="x, y"):
        self.program(name, contents, axes)
        self.succeed(PDEC, "p.pde")
        return np.load(self.folder / "u.npy")

    def test_npy_of_any_real_type_and_order(self):
        whole = np.array([[1, 0], [3, 4], [100, 6]])
        kinds = ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]
        for kind, end, order in itertools.product(kinds, "<>", "CF"):
            with self.subTest(end + kind + order):
                stored = np.array(whole, dtype=end + kind, order=order)
                np.testing.assert_array_equal(self.read("c.npy", npy(stored)), whole)
        for stored in (whole > 2, DATA.astype(np.longdouble), (-whole).astype("i2")):
            np.testing.assert_array_equal(self.read("c.npy", npy(stored)), stored)

    def test_later_versions_of_npy(self):
        for version in ((2, 0), (3, 0)):
            file = io.BytesIO()
            np.lib.format.write_array(file, DATA, version)
            np.testing.assert_array_equal(self.read("c.npy", file.getvalue()), DATA)

    def test_axes_in_another_order(self):
        np.testing.assert_array_equal(self.read("c.npy", npy(DATA.T), "y, x"), DATA)

    def test_csv_as_people_save_it(self):
        forms = {
            "clean": CLEAN,
            "byte-order mark": CLEAN.encode("utf-8-sig"),
            "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
            "UTF-16, big end first": ("\ufeff" + CLEAN).encode("utf-16-be"),
            "CRLF": CLEAN.replace("\n", "\r\n"),
            "CR": CLEAN.replace("\n", "\r"),
            "no last line break": CLEAN.strip(),
            "decimal commas": GERMAN,
            "decimal commas and tabs": GERMAN.replace(";", "\t"),
            "spaces": CLEAN.replace(",", "   "),
            "quotes": '"1.5","-2.25"\n"3","0.004"\n"1250.5","6"\n',
            "quoted decimal commas": '"1,5","-2,25"\n3,"0,004"\n"1250,5",6\n',
            "header": "low,high\n" + CLEAN,
            "title": "Conductivity, measured in 2024\n\nlow,high\n" + CLEAN,
            "Latin-1 title": ("Wärme;\n" + GERMAN).encode("latin-1"),
            "blank rows": "\n" + CLEAN.replace("\n", "\n,\n\n"),
            "comments": "# made by hand\n" + CLEAN.replace("\n", " # checked\n"),
            "pasted minus": CLEAN.replace("-", "\u2212"),
            "pandas": ",a,b\n0,1.5,-2.25\n1,3,0.004\n2,1250.5,6\n",
            "exponents": "+1.5E+00,-225e-2\n3.,4.0D-03\n1250.5,6\n",
        }
        for name, contents in forms.items():
            with self.subTest(name):
                np.testing.assert_array_equal(self.read("c.csv", contents), DATA)

    def test_a_column_with_decimal_commas(self):
        read = self.read("c.csv", "k\n1,5\n2,25\n3,5\n", "x")
        np.testing.assert_array_equal(read[:, 0], [1.5, 2.25, 3.5])

    def test_nothing_is_guessed(self):
        mistakes = [
            ("c.csv", "1,2\n,4\n5,6\n", "c.csv.*row 2, column 1 is empty"),
            ("c.csv", "1,2\n3,\n5,6\n", "c.csv.*row 2, there is 1 value"),
            ("c.csv", "1,2\n3,#N/A\n5,6\n", "c.csv.*row 2, column 2 holds '#N/A'"),
            ("c.csv", "1,2O\n3,4\n5,6\n7,8\n", "c.csv.*row 1, column 2 holds '2O'"),
            ("c.csv", "1,2\n3,nan\n5,6\n", "c.csv.*row 2"),
            ("c.csv", '"1,250",2\n3,4\n5,6\n', "c.csv.*row 1.*thousands"),
            ("c.csv", "1,5;2\n3.5;4\n5;6\n", "c.csv.*row 1.*point"),
            ("c.csv", "1,2,3\n4,5,6\n", "2 by 3.*3 by 2"),
            ("c.csv", "", "c.csv.*no numbers"),
            ("c.npy", npy(DATA.T), "2 by 3.*3 by 2"),
            ("c.npy", npy(DATA.ravel()), r"c.npy.*shape is \(6\)"),
            ("c.npy", npy(DATA)[:-1], "c.npy"),
            ("c.npy", npy(DATA + 1j), "c.npy"),
            ("c.npy", npy(DATA * np.inf), "c.npy"),
            ("c.npy", npy(DATA).replace(b"(3, 2), }         ", b"(3000000000, 20), }"), "c.npy"),
        ]
        for name, contents, message in mistakes:
            with self.subTest(message):
                self.program(name, contents)
                self.refuse(1, "p.pde:3:.*" + message, PDEC, "p.pde")


class Tables(InFolder):
    def program(self, contents):
        self.write("f.csv", contents)
        prints = "print inside = f(0.25, 1)\nprint outside = f(7, -1)\n"
        self.write("p.pde", f'{GRID}table f(s, date) = "f.csv"{PROBLEM}initial u = 0\n{prints}')

    def test_rows_and_columns_in_any_order(self):
        forms = [
            rows(*TABLE),
            rows(*reversed(TABLE)),
            rows(("s", "date", "f"), *TABLE[2:], *TABLE[:2]),
            rows(("Value", "DATE (years)", "S"), *(row[::-1] for row in TABLE)),
            rows(("f", "date", "s"), ("%", "years", "-"), *(row[::-1] for row in TABLE)),
            rows(("id", "s", "date", "f", "note"), *(("a", *row, "checked") for row in TABLE)),
            rows(("s", "date"), ("s", "date", "f"), *TABLE),
            npy(np.array(TABLE)),
        ]
        for contents in forms:
            with self.subTest(contents):
                self.program(contents)
                prints = self.results(PDEC, "p.pde")["prints"]
                self.assertEqual(prints, {"inside": 0.75 * 3 + 0.25 * 6, "outside": 2})

    def test_a_grid_that_is_not_full(self):
        self.program(rows(*TABLE[:3]))
        self.refuse(1, "f.csv.*no row for s = 1, date = 2", PDEC, "p.pde")
        self.program(rows(*TABLE, (0, 2, 6)))
        self.refuse(1, "f.csv.*row 5 repeats s = 0, date = 2 of row 2", PDEC, "p.pde")


class Axes(InFolder):
    def test_positions_come_from_beside_the_program(self):
        self.write("a/x.csv", "x\n0\n0.25\n1\n")
        self.write("a/p.pde", f'axis x cells "x.csv"{PROBLEM}initial u = x\n')
        self.succeed(PDEC, "a/p.pde")
        np.testing.assert_array_equal(np.load(self.folder / "u.npy"), [0.125, 0.625])
        self.write("a/x.csv", "x\n0\n0.25\n0.2\n")
        self.refuse(1, "x.csv.*row 4, 0.2 follows 0.25", PDEC, "a/p.pde")


class Programs(InFolder):
    def test_text_as_editors_save_it(self):
        text = f"# Wärme\n{GRID}{PROBLEM}initial u = 3 - 1\nprint a = maximum(u)\n"
        forms = [
            text.encode("utf-8-sig"),
            text.encode("utf-16"),
            text.encode("latin-1"),
            text.replace("\n", "\r\n"),
            text.replace("3 - 1", "3\u00a0\u2212 1"),
        ]
        for contents in forms:
            with self.subTest(contents[:12]):
                self.write("p.pde", contents)
                self.assertEqual(self.results(PDEC, "p.pde")["prints"], {"a": 2})


if __name__ == "__main__":
    unittest.main()
