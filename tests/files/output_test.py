"""What `save` and `plot` write, read back by others. usage: output_test.py PDEC"""

import csv
import json
import os
import resource
import struct
import unittest
import xml.etree.ElementTree as xml

import numpy as np
from harness import HEAT, PDEC, InFolder
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

# The differences of these fields are exact.
PROGRAM = """
param m = 4, a = 1
axis x nodes [0, 0.25, 0.375, 1]
axis y in [0, 3] cells 3
axis z in [0, 1] nodes 5
time t in [0, 1] steps m
field u, θ
equation d(u, t) = laplace(u) + a
equation d(θ, t) = laplace(θ)
initial u = x + 2*y + 3*z
initial θ = x*y
boundary u = x + 2*y + 3*z + a*t
boundary θ = x*y
solve backward_euler()
"""
AXES = {"x": [0, 0.25, 0.375, 1], "y": [0.5, 1.5, 2.5], "z": np.linspace(0, 1, 5)}
X, Y, Z = np.meshgrid(*AXES.values(), indexing="ij")
START = X + 2 * Y + 3 * Z
SERIES = np.array([START, START + 0.5, START + 1])
PURPLE, YELLOW = (0x44, 0x01, 0x54), (0xFD, 0xE7, 0x25)


def assert_close(got, wanted):
    assert np.shape(got) == np.shape(wanted), (np.shape(got), np.shape(wanted))
    np.testing.assert_allclose(got, wanted, atol=1e-12)


def read_with(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


class WithProgram(InFolder):
    def run_with(self, statements, *options):
        self.write("p.pde", PROGRAM + statements)
        return self.succeed(PDEC, "p.pde", *options)


class Saving(WithProgram):
    def test_npy_has_all_points_and_time_first(self):
        self.run_with('save u to "a.npy"\nsave u to "b.npy" every 2\nsave u to "c.npy" every 3')
        assert_close(np.load(self.folder / "a.npy"), START + 1)
        assert_close(np.load(self.folder / "b.npy"), SERIES)
        assert_close(np.load(self.folder / "c.npy"), [START, START + 0.75])

    def test_slices_and_expressions(self):
        self.run_with('save u at y = 1.25 to "a.npy"\nsave d(u, x)*θ at z = max to "b.npy"')
        assert_close(np.load(self.folder / "a.npy"), (X + 2.5 + 3 * Z + 1)[:, 0, :])
        assert_close(np.load(self.folder / "b.npy")[1:-1], (X * Y)[1:-1, :, 0])

    def test_npz_has_the_axes_too(self):
        self.run_with('save u, θ to "a.npz" every 2')
        with np.load(self.folder / "a.npz") as arrays:
            self.assertEqual(list(arrays), ["u", "θ", "t", "x", "y", "z"])
            self.assertIsNone(arrays.zip.testzip())
            wanted = {"u": SERIES, "θ": [X * Y] * 3, "t": [0, 0.5, 1], **AXES}
            for name, values in wanted.items():
                assert_close(arrays[name], values)

    def test_csv_has_a_row_for_each_point(self):
        self.run_with('save u, -u, max(u, θ) to "a.csv" every 2')
        with open(self.folder / "a.csv") as file:
            header, *rows = csv.reader(file)
        self.assertEqual(header, ["t", "x", "y", "z", "u", "(-u)", "max(u, θ)"])
        t, x, y, z, u, *_ = np.array(rows, dtype=float).T
        assert_close(u, SERIES.ravel())
        assert_close(u, x + 2 * y + 3 * z + t)

    def test_vtk_reads_a_series(self):
        self.run_with('save u, u<θ to "a&b.vtr" every 2')
        entries = list(xml.parse(self.folder / "a&b.pvd").iter("DataSet"))
        self.assertEqual([float(entry.get("timestep")) for entry in entries], [0, 0.5, 1])
        for entry, wanted in zip(entries, SERIES, strict=True):
            grid = read_with(vtkXMLRectilinearGridReader(), self.folder / entry.get("file"))
            points = [grid.GetPoint(number) for number in range(grid.GetNumberOfPoints())]
            assert_close(points, np.array([X.T.ravel(), Y.T.ravel(), Z.T.ravel()]).T)
            assert_close(vtk_to_numpy(grid.GetPointData().GetArray("u")), wanted.T.ravel())
            self.assertEqual(grid.GetPointData().GetArrayName(1), "u<θ")

    def test_vtk_reads_a_slice(self):
        self.run_with('save u at y = 1.5 to "a.vtr"')
        grid = read_with(vtkXMLRectilinearGridReader(), self.folder / "a.vtr")
        self.assertEqual(grid.GetDimensions(), (4, 5, 1))
        assert_close(vtk_to_numpy(grid.GetPointData().GetScalars()), SERIES[2, :, 1].T.ravel())

    def test_a_comment_within_a_name_reaches_no_file(self):
        value = 'max(u, # "a", </b> & ]]>\n 1) at z = 0'
        self.run_with(f'save {value} to "a.csv"\nsave {value} to "a.vtr"\nplot {value} to "a.svg"')
        with open(self.folder / "a.csv") as file:
            self.assertEqual(next(csv.reader(file)), ["x", "y", "max(u, 1)"])
        grid = read_with(vtkXMLRectilinearGridReader(), self.folder / "a.vtr")
        self.assertEqual(grid.GetPointData().GetArrayName(0), "max(u, 1)")
        self.assertTrue(xml.parse(self.folder / "a.svg").getroot().tag.endswith("svg"))

    def test_every_way_to_run_writes_into_its_folder(self):
        self.run_with('save u to "deep/u.npy" every 2', "--out-dir", "run/one")
        self.succeed(PDEC, "p.pde", "--out-dir", "sweep", "--sweep", "a=1,1/2")
        self.succeed(PDEC, "build", "p.pde", "-o", "solver")
        self.succeed("./solver", "--out-dir", "built")
        typed = ":step 3\nprint a_maximum = maximum(u)\n:run\n"
        self.succeed(PDEC, "repl", "p.pde", "--out-dir", "repl", input=typed)
        for folder in ("run/one", "sweep/a=1", "built", "repl"):
            assert_close(np.load(self.folder / folder / "deep/u.npy"), SERIES)
        assert_close(np.load(self.folder / "sweep/a=0.5/deep/u.npy")[2], START + 0.5)

    def test_an_unwritable_file_is_reported_before_the_first_step(self):
        self.write("plain", "")
        (self.folder / "folder.npy").mkdir()
        for name in ("plain/u.npy", "folder.npy", "/proc/u.npy"):
            self.write("p.pde", PROGRAM + f'save u to "{name}"')
            self.refuse(1, "p.pde:15:.*cannot write", PDEC, "p.pde", "--set", "m=1e12")

    def test_a_run_that_fails_leaves_the_old_file(self):
        self.write("u.npy", "old")
        self.write("p.pde", PROGRAM + 'save u to "u.npy" every 1\nprint bad = log(0.6 - t) every 1')
        self.refuse(4, "not finite", PDEC, "p.pde")
        self.assertEqual((self.folder / "u.npy").read_text(), "old")
        self.assertEqual(self.names(), ["p.pde", "u.npy"])

    def test_a_file_that_does_not_fit_leaves_the_old_one(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.write("u.npy", "old")
        self.write("p.pde", PROGRAM + 'save u to "u.npy" every 1')
        self.refuse(1, "cannot write 'u.npy': File too large", PDEC, "p.pde", preexec_fn=limit)
        self.assertEqual((self.folder / "u.npy").read_text(), "old")
        self.assertEqual(self.names(), ["p.pde", "u.npy"])

    def test_a_closed_pipe_is_an_error(self):
        reading, writing = os.pipe()
        os.close(reading)
        self.refuse(1, "standard output: Broken pipe", PDEC, HEAT, stdout=writing)
        os.close(writing)


class Plotting(WithProgram):
    def pixels(self, name):
        """By row from the bottom, and by column."""
        image = read_with(vtkPNGReader(), self.folder / name)
        columns, rows, _ = image.GetDimensions()
        return vtk_to_numpy(image.GetPointData().GetScalars()).reshape(rows, columns, -1)

    def test_a_map_has_true_coordinates(self):
        # The colour changes between x = 0.25 and 0.375, the second and third of four nodes.
        self.run_with('plot x > 0.3 at y = 1 to "a.png"')
        pixels = self.pixels("a.png")
        row = pixels[len(pixels) // 3]
        low, high = (np.flatnonzero((row == colour).all(axis=1)) for colour in (PURPLE, YELLOW))
        width = high[-1] - low[0]
        self.assertAlmostEqual((low[-1] - low[0]) / width, 0.25, delta=0.01)
        self.assertAlmostEqual((high[0] - low[0]) / width, 0.375, delta=0.01)

    def test_a_curve_has_its_shape(self):
        self.run_with('plot abs(x - 0.375) at y = 1, z = 0 to "a.png"')
        rows, columns = np.nonzero((self.pixels("a.png") == (0, 114, 178)).all(axis=2))
        lowest = columns[rows == rows.min()].mean()
        self.assertAlmostEqual((lowest - columns.min()) / np.ptp(columns), 0.375, delta=0.01)

    def test_each_kind_of_picture(self):
        self.run_with(
            'plot u, θ at z = 0 to "maps.png" every 2\n'
            'plot u, θ at y = 1, z = 0 to "families.svg" every 1\n'
            'plot u<θ at x = 0, y = 1, z = 0 to "history.svg" every 1\n'
            'plot 1/0*u, 1e308*sign(x - 0.3), 1 + 1e-11*u, 0*u at z = 0 to "odd.png"'
        )
        pictures = [f"maps_000{frame}.png" for frame in range(3)]
        self.assertEqual(
            self.names(), ["families.svg", "history.svg", *pictures, "odd.png", "p.pde"]
        )
        for name in ("families.svg", "history.svg"):
            self.assertTrue(xml.parse(self.folder / name).getroot().tag.endswith("svg"))
        width, height = struct.unpack(">II", (self.folder / pictures[0]).read_bytes()[16:24])
        self.assertGreater(width, 1000)
        self.assertGreater(height, 1000)

    def test_check_plots_a_refuted_scheme_too(self):
        words = [PDEC, "check", HEAT, "--solve", "euler()", "--plot", "a.png", "--json"]
        self.assertEqual(
            json.loads(self.refuse(3, "error", *words))["stable"]["verdict"], "refuted"
        )
        self.assertTrue((self.pixels("a.png") == (0, 114, 178)).all(axis=2).any())
        self.refuse(2, "png or .svg", PDEC, "check", HEAT, "--plot", "a.pdf")


if __name__ == "__main__":
    unittest.main()
