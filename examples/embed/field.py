#!/usr/bin/python3
"""Get a field from a built solver into NumPy, through ctypes.

pdec build ../heat.pde -o libheat.so
python3 field.py ./libheat.so
"""

import ctypes
import sys

import numpy

ARRAY = numpy.ctypeslib.ndpointer(numpy.float64, flags="C_CONTIGUOUS")


def load(path: str) -> ctypes.CDLL:
    heat = ctypes.CDLL(path)
    solver, name, count = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t
    heat.heat_create.restype = solver
    heat.heat_destroy.argtypes = [solver]
    heat.heat_set.argtypes = [solver, name, ctypes.c_double]
    heat.heat_run.argtypes = [solver]
    heat.heat_time.argtypes, heat.heat_time.restype = [solver], ctypes.c_double
    heat.heat_extent.argtypes, heat.heat_extent.restype = [solver, ctypes.c_int], count
    heat.heat_axis.argtypes = [solver, ctypes.c_int, ARRAY, count]
    heat.heat_field.argtypes = [solver, name, ARRAY, count]
    heat.heat_error.argtypes, heat.heat_error.restype = [solver], name
    return heat


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    heat = load(sys.argv[1])
    solver = heat.heat_create()

    def check(code: int) -> None:
        if code != 0:
            sys.exit(heat.heat_error(solver).decode())

    check(heat.heat_set(solver, b"n", 201))
    check(heat.heat_run(solver))
    x, y = (numpy.empty(heat.heat_extent(solver, axis)) for axis in (0, 1))
    u = numpy.empty((x.size, y.size))
    check(heat.heat_axis(solver, 0, x, x.size))
    check(heat.heat_axis(solver, 1, y, y.size))
    check(heat.heat_field(solver, b"u", u, u.size))
    time = heat.heat_time(solver)
    heat.heat_destroy(solver)

    mode = numpy.outer(numpy.sin(numpy.pi * x), numpy.sin(numpy.pi * y))
    error = numpy.abs(u - numpy.exp(-2 * numpy.pi**2 * time) * mode).max()
    print(f"u has the shape {u.shape}; at t = {time} its largest error is {error:.2e}")


if __name__ == "__main__":
    main()
