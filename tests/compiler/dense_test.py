"""Unusual stages and spectral operators against dense matrices. usage: dense_test.py PDEC"""

import unittest

import numpy as np
from harness import PDEC, InFolder

DT = 0.01
STEPS = 3
ROD = "axis x in [0, 1] nodes 9\n"
X = np.linspace(0, 1, 9)[1:-1]
RING = "axis x in [0, 2*pi] nodes 8 periodic spectral\n"
ANGLES = np.arange(8) * np.pi / 4

# The (2, 2) Padé approximant of the exponential.
PADE = """scheme pade() {
  next - dt/2*F(t, next) + dt^2/12*F(t, F(t, next)) = u + dt/2*F(t, u) + dt^2/12*F(t, F(t, u))
}
"""
# Two levels deep, and with a stage before it and one after.
NESTED = """scheme nested() {
  A = u + dt/4*F(t, u)
  Y = A + dt/2*F(t + dt, Y/2 + u/2 - dt/8*F(t + dt, A - dt/4*F(t + dt/2, Y)))
  next = Y + dt/4*F(t + dt, Y)
}
"""


def second_difference(count, h):
    return (np.eye(count, k=1) - 2 * np.eye(count) + np.eye(count, k=-1)) / h**2


def fourier(order, count=8):
    waves = np.fft.fftfreq(count, 1 / count)
    symbol = (1j * waves) ** order
    if order % 2 == 1:
        symbol[count // 2] = 0
    return np.fft.ifft(symbol[:, None] * np.fft.fft(np.eye(count), axis=0), axis=0).real


def sine_second():
    modes = np.pi * np.arange(1, 8)
    sines = np.sin(np.outer(X, modes))
    return sines @ np.diag(-(modes**2)) @ np.linalg.inv(sines)


def lower(matrix):
    return np.tril(matrix, -1) + np.diag(np.diag(matrix)) / 2


def root(residual, guess):
    """Newton's method, with complex steps for the derivatives."""
    for _ in range(12):
        columns = [residual(guess + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(guess))]
        guess = guess - np.linalg.solve(np.transpose(columns), residual(guess))
    return guess


def pade_step(f, t, u):
    def side(y, sign):
        return y + sign * DT / 2 * f(t, y) + DT**2 / 12 * f(t, f(t, y))

    return root(lambda y: side(y, -1) - side(u, 1), u)


def nested_step(f, t, u):
    a = u + DT / 4 * f(t, u)

    def residual(y):
        inner = f(t + DT, a - DT / 4 * f(t + DT / 2, y))
        return y - a - DT / 2 * f(t + DT, y / 2 + u / 2 - DT / 8 * inner)

    y = root(residual, u)
    return y + DT / 4 * f(t + DT, y)


def stepped(step, f, u):
    for number in range(STEPS):
        u = step(f, number * DT, u)
    return u


class Dense(InFolder):
    def final(self, axes, text, *words, fields="u", steps=STEPS):
        time = f"time t in [0, {steps * DT}] steps {steps}\n"
        self.write("p.pde", f'{axes}{time}field {fields}\n{text}\nsave {fields} to "end.npz"\n')
        self.succeed(PDEC, "p.pde", "--force", *words)
        return np.load(self.folder / "end.npz")

    def agree(self, actual, wanted):
        np.testing.assert_allclose(np.ravel(actual), wanted, rtol=0, atol=1e-10 * abs(wanted).max())


class InnerStages(Dense):
    """F applied to F of the stage's unknown."""

    def both_schemes(self, axes, text, f, start, unknowns, fields="u", options=""):
        for scheme, name, step in ((PADE, "pade", pade_step), (NESTED, "nested", nested_step)):
            with self.subTest(name):
                end = self.final(axes, f"{text}\n{scheme}solve {name}() {options}", fields=fields)
                self.agree(unknowns(end), stepped(step, f, start))

    def rod(self, equation, f, options=""):
        text = f"equation {equation}\ninitial u = x*x\nboundary u = 0"
        self.both_schemes(ROD, text, f, X**2, lambda end: end["u"][1:-1], options=options)

    def test_varying_coefficients_sources_and_boundary_data(self):
        text = (
            "equation d(u, t) = (1 + x + t)*d(u, x, x) + x*t\ninitial u = x*x\nboundary u = x + t"
        )

        def f(t, u):
            ends = np.r_[t, np.zeros(5), 1 + t] * 64
            return (1 + X + t) * (second_difference(7, 1 / 8) @ u + ends) + X * t

        self.both_schemes(ROD, text, f, X**2, lambda end: end["u"][1:-1])

    def test_every_value_of_lines_solves_it_exactly(self):
        for lines in ("thomas", "partition(2)", "explicit_implicit(1)", "incomplete_reduction(1)"):
            self.rod(
                "d(u, t) = d(u, x, x)",
                lambda t, u: second_difference(7, 1 / 8) @ u,
                f"with lines = {lines}",
            )

    def test_a_nonlinear_equation(self):
        for options in ("", "with linearize = picard", "with iterations = 8"):
            self.rod(
                "d(u, t) = (1 + u^2)*d(u, x, x)/20 - u^3",
                lambda t, u: (1 + u**2) * (second_difference(7, 1 / 8) @ u) / 20 - u**3,
                options,
            )

    def test_a_mass_operator(self):
        a = second_difference(7, 1 / 8)
        self.rod(
            "d(u + h(x)^2/12*d(u, x, x), t) = d(u, x, x) + 1",
            lambda t, u: np.linalg.solve(np.eye(7) + a / 768, a @ u + 1),
        )

    def test_two_axes(self):
        axes = ROD + "axis y in [0, 1] nodes 6\n"
        a = np.kron(second_difference(7, 1 / 8), np.eye(4))
        a += np.kron(np.eye(7), second_difference(4, 1 / 5))
        start = np.add.outer(X, np.linspace(0.2, 0.8, 4) ** 2).ravel()
        text = "equation d(u, t) = laplace(u)\ninitial u = x + y^2\nboundary u = 0"
        self.both_schemes(axes, text, lambda t, u: a @ u, start, lambda end: end["u"][1:-1, 1:-1])

    def test_two_fields_on_a_spectral_axis(self):
        text = (
            "equation d(u, t) = d(u, x, x) + d(v, x)\nequation d(v, t) = 2*d(v, x, x) - u\n"
            "initial u = exp(sin(x))\ninitial v = x"
        )
        a = np.block([[fourier(2), fourier(1)], [-np.eye(8), 2 * fourier(2)]])
        start = np.r_[np.exp(np.sin(ANGLES)), ANGLES]
        self.both_schemes(
            RING, text, lambda t, u: a @ u, start, lambda end: [end["u"], end["v"]], "u, v"
        )


class PlainNumbers(Dense):
    def test_a_number_in_a_stage_beside_a_mass_operator(self):
        end = self.final(
            ROD,
            "equation d(u + h(x)^2/12*d(u, x, x), t) = d(u, x, x)\ninitial u = x\nboundary u = 0\n"
            "scheme s() {\nnext - 1 = u + dt*F(t, next) + dt*F(t, 2 + dt*F(t, u)) + t\n}\n"
            "solve s()",
        )
        a = second_difference(7, 1 / 8)
        g = np.linalg.solve(np.eye(7) + a / 768, a)

        def step(_, t, u):
            return np.linalg.solve(np.eye(7) - DT * g, 1 + u + DT * g @ (2 + DT * g @ u) + t)

        self.agree(end["u"][1:-1], stepped(step, None, X))


class SpectralTriangles(Dense):
    def test_the_alternating_triangular_scheme(self):
        ring = RING, "d(u, x, x) + d(u, x) + d(u[x+1], x)/2", ANGLES, slice(None)
        shift = np.roll(np.eye(8), 1, axis=1)
        rod = "axis x in [0, 1] nodes 9 spectral\n", "d(u, x, x)", X, slice(1, -1)
        for (axes, operator, points, unknowns), a in (
            (ring, fourier(2) + fourier(1) + fourier(1) @ shift / 2),
            (rod, sine_second()),
        ):
            end = self.final(
                axes,
                f"operator A = {operator}\nequation d(u, t) = A\ninitial u = x*x\nboundary u = 0\n"
                "split lower(A), upper(A)\nsolve factorized()",
            )
            one = np.eye(len(points))
            b = (one - DT / 2 * lower(a)) @ (one - DT / 2 * (a - lower(a)))
            step = np.linalg.matrix_power(one + DT * np.linalg.solve(b, a), STEPS)
            self.agree(end["u"][unknowns], step @ points**2)

    def test_each_order_of_a_spectral_axis_and_one_with_known_ends(self):
        """The matrices cover all points, so they take the Dirichlet nodes by their numbers."""
        wall = "axis y in [0, 1] nodes 5\n"
        y = np.linspace(0, 1, 5)
        slope = (np.eye(5, k=1) - np.eye(5, k=-1)) * 2
        factors = [
            (fourier(1), slope),
            (fourier(1) @ np.diag(np.cos(ANGLES)), np.eye(5)),
            (fourier(2), np.diag(y)),
        ]
        text = (
            "operator A = d(u, x, y) + d(cos(x)*u, x) + y*d(u, x, x)\n"
            "equation d(u, t) = lower(A) + 3*upper(A) + lower(upper(A))\n"
            "initial u = x + x*y^2\nboundary u = x + x*y^2\nsolve euler()"
        )
        start = np.outer(ANGLES, 1 + y**2)
        for axes, order in ((RING + wall, 1), (wall + RING, -1)):
            a = sum(np.kron(*pair[::order]) for pair in factors)
            f = lower(a) + 3 * (a - lower(a)) + lower(a - lower(a))
            values = start if order == 1 else start.T
            wanted = values + DT * (f @ values.ravel()).reshape(values.shape)
            inside = np.s_[:, 1:-1] if order == 1 else np.s_[1:-1]
            self.agree(self.final(axes, text, steps=1)["u"][inside], wanted[inside].ravel())

    def test_a_product_of_dense_matrices_is_refused(self):
        text = "equation d(u, t) = lower(div(cos(x)*d(u, x), x))\ninitial u = 1\nsolve euler()"
        self.write("p.pde", f"{RING}time t in [0, 1] steps 1\nfield u\n{text}")
        self.refuse(1, "(?s)p.pde:4:.*no varying coefficient between.*product rule", PDEC, "p.pde")


class SpectralRows(Dense):
    def number(self, name, equation, axes=RING):
        """A first step that does nothing but tell it."""
        text = f"equation d(u, t) = {equation}\ninitial u = 2 + sin(x)\nboundary u = 0\n"
        text += f"scheme tell() {{\nnext = {name}\n}}\nsolve euler()\nstart tell() steps 1"
        return self.final(axes, text, steps=1)["u"].max()

    def sizes(self, equation, jacobian, axes=RING):
        self.agree(self.number("norm(F)", equation, axes), abs(jacobian).sum(axis=1).max())
        self.agree(self.number("maxdiag(F)", equation, axes), abs(np.diag(jacobian)).max())

    def test_a_coefficient_inside(self):
        d = fourier(1)
        self.sizes("div((2 + cos(x))*d(u, x), x) - u", d * (2 + np.cos(ANGLES)) @ d - np.eye(8))

    def test_on_two_axes(self):
        d = np.kron(fourier(1), np.eye(3))
        across = np.kron(np.eye(8), np.eye(3, k=1))
        c = 2 + np.outer(np.cos(ANGLES), [0.25, 0.5, 0.75]).ravel()
        self.sizes(
            "div((2 + cos(x)*y)*d(u, x), x) + d(cos(x)*u[y+1], x)",
            d * c @ d + d * np.repeat(np.cos(ANGLES), 3) @ across,
            RING + "axis y in [0, 1] nodes 5\n",
        )

    def test_nonlinear_terms(self):
        d, u = fourier(1), 2 + np.sin(ANGLES)
        self.sizes("d(u, x, x) - u*d(u, x)", fourier(2) - np.diag(d @ u) - np.diag(u) @ d)
        self.sizes("div(u^2*d(u, x), x)", d * u**2 @ d + d * (2 * u * (d @ u)))

    def test_the_gammas_are_the_extreme_eigenvalues(self):
        d = fourier(1)
        a = np.eye(8) - d * (2 + np.cos(ANGLES)) @ d
        eigenvalues = np.linalg.eigvals(np.linalg.solve(np.eye(8) - fourier(2), a)).real
        equation = "div((2 + cos(x))*d(u, x), x) - u\nsplit d(u, x, x) - u"
        self.assertTrue(0 <= self.number("gamma2", equation) - eigenvalues.max() < 1e-3)
        self.assertTrue(0 <= eigenvalues.min() - self.number("gamma1", equation) < 1e-3)

    def test_too_many_rows_are_refused(self):
        self.write(
            "p.pde",
            "axis x in [0, 1] nodes 4096 periodic spectral\ntime t in [0, 1] steps 1\nfield u\n"
            "equation d(u, t) = div((2 + cos(x))*d(u, x), x)\ninitial u = 1\n"
            "solve dufort_frankel()",
        )
        self.refuse(1, r"may take at most 1e\+10", PDEC, "p.pde")


if __name__ == "__main__":
    unittest.main()
