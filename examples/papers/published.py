"""What the five papers print or promise, each figure with its place. Nothing here is measured."""

import math
from typing import NamedTuple

WUBS = "Wubs and de Goede (1992)"
HOUT = "In 't Hout and Welfert (2008)"
NOTES = "Lecture notes on parabolic equations"
REPLICATIVE = "On ad-hoc upwind implicit difference schemes"
SAMARSKII = "Samarskii (1967)"


class Claim(NamedTuple):
    """A statement that our figure equals `value`, or is on one side of it."""

    place: str
    subject: str
    value: float
    relation: str = "="


# ---- Wubs and de Goede

# Table 1: the largest stable dt/(2^k dx)^2, by the number of reductions k.
WUBS_TABLE_1 = {0: "0.5", 1: "0.60355", 2: "0.63334", 3: "0.64105", 4: "0.64299"}

# Tables 2 and 3: correct digits by step, scheme and p, in the paper's notation. The number of
# reductions is in brackets, TR is the exact solve, and *** is unstable.
WUBS_TABLE_2 = {
    (2, "(3.3)", 4): "2.00(0) 2.13(1) 2.13(TR)",
    (2, "(3.3)", 5): "***(0) 2.64(1) 2.69(2) 2.70(TR)",
    (2, "(3.3)", 6): "***(1) 3.00(2) 3.41(3) 3.43(4) 3.43(TR)",
    (2, "(3.3)", 7): "***(2) 3.40(3) 4.07(4) 4.08(TR)",
    (2, "(2.7)", 7): "***(4) 3.97(5)",
    (4, "(3.3)", 4): "2.12(1) 2.16(2) 2.16(TR)",
    (4, "(3.3)", 5): "***(1) 2.75(2) 2.85(3) 2.85(TR)",
    (4, "(3.3)", 6): "***(2) 3.49(3) 3.37(4) 3.37(TR)",
    (4, "(3.3)", 7): "***(3) 3.31(4) 3.32(TR)",
    (4, "(2.7)", 7): "***(4) 3.12(5)",
    (8, "(3.3)", 4): "2.30(2) 2.30(TR)",
    (8, "(3.3)", 5): "2.28(2) 2.78(3) 2.77(TR)",
    (8, "(3.3)", 6): "***(2) 2.38(3) 2.56(4) 2.57(TR)",
    (8, "(3.3)", 7): "***(3) 2.40(4) 2.49(TR)",
    (8, "(2.7)", 7): "***(4) 2.50(5)",
    (16, "(3.3)", 4): "2.24(2) 2.16(TR)",
    (16, "(3.3)", 5): "***(2) 2.01(3) 1.97(TR)",
    (16, "(3.3)", 6): "***(3) 1.94(4) 1.94(TR)",
    (16, "(3.3)", 7): "***(4) 1.91(5) 1.93(TR)",
    (16, "(2.7)", 7): "***(4) 1.90(5)",
}
WUBS_TABLE_3 = {
    (1, "(3.3)", 5): "1.30(1) 1.30(2) 1.30(TR)",
    (1, "(3.3)", 6): "1.80(1) 1.80(2) 1.80(TR)",
    (1, "(3.3)", 7): "1.87(1) 2.11(2) 2.12(TR)",
    (1, "(3.3)", 8): "***(1) 2.24(2) 2.25(3) 2.29(TR)",
    (1, "(3.3)", 9): "***(2) 2.27(3) 2.31(TR)",
    (1, "(2.7)", 8): "***(2) 0.34(3) 2.03(4)",
    (2, "(3.3)", 5): "1.19(1) 1.19(2) 1.19(TR)",
    (2, "(3.3)", 6): "1.24(1) 1.51(2) 1.51(3) 1.51(TR)",
    (2, "(3.3)", 7): "***(1) 1.63(2) 1.64(3) 1.65(TR)",
    (2, "(3.3)", 8): "***(2) 1.67(3) 1.69(TR)",
    (2, "(3.3)", 9): "***(3) 1.68(4) 1.70(TR)",
    (2, "(2.7)", 8): "***(3) 0.64(4) 1.68(5)",
    (4, "(3.3)", 5): "0.78(1) 0.91(2) 0.91(3) 0.91(TR)",
    (4, "(3.3)", 6): "***(1) 1.01(2) 1.04(3) 1.04(4) 1.04(TR)",
    (4, "(3.3)", 7): "***(2) 1.05(3) 1.08(4) 1.08(TR)",
    (4, "(3.3)", 8): "***(3) 1.06(4) 1.07(TR)",
    (4, "(2.7)", 8): "***(4) 0.88(5) 1.08(6)",
    (8, "(3.3)", 5): "***(1) 0.36(2) 0.43(3) 0.43(TR)",
    (8, "(3.3)", 6): "***(2) 0.40(3) 0.46(4) 0.46(TR)",
    (8, "(3.3)", 7): "***(3) 0.41(4) 0.41(TR)",
}

# Table 4: correct digits of u by scheme and 1/dx, for each 1/dt. One digit is illegible.
WUBS_TABLE_4_RATES = (10, 20, 40, 80, 160, 320)
WUBS_TABLE_4 = {
    ("ADIW", 17): "1.92 2.29 2.48 2.51 2.52 2.52",
    ("ADIW", 33): "2.10 2.56 2.89 3.07 3.15 3.18",
    ("ADIW", 65): "2.24 2.75 3.19 3.51 3.68 3.77",
    ("ADIW", 129): "2.25 2.77 3.26 3.67 3.99 4.19",
    ("ADEI", 17): "1.92 2.29 2.48 2.51 2.52 2.52",
    ("ADEI", 33): "2.12 2.57 2.89 3.07 3.15 3.18",
    ("ADEI", 65): "2.24 2.75 3.19 3.51 3.68 3.77",
    ("ADEI", 129): "2.2? 2.78 3.26 3.67 3.98 4.17",
}
# Table 4: the order of the reduced system for the whole grid, by 1/dx. The last is legible only for
# ADIW; the others are the same for both schemes.
WUBS_REDUCED_ORDERS = {17: 17, 33: 121, 65: 325, 129: 1849}

# Table 5: the seconds of ADIW and of ADEI, on 129 x 129 points with k = 3.
WUBS_TABLE_5 = {"Cyber 205": (18.6, 12.6), "Cray X-MP/28": (8.7, 6.1)}

LUMPING_CONSERVES = Claim("(3.10), (3.11)", "scheme (3.3): the change of the integral", 1e-12, "<=")
DIAGONAL_LOSES = Claim("section 3", "scheme (2.7): the change of the integral", 1e-12, ">")

# ---- In 't Hout and Welfert

# Table 1: the least theta, for k = 2 to 9. Its rows are (2.11), (2.16) and (2.18).
HOUT_TABLE_1 = {
    "craig_sneyd": "0.500 0.500 0.633 0.819 1.005 1.190 1.374 1.559",
    "modified_craig_sneyd": "0.333 0.462 0.593 0.726 0.860 0.994 1.128 1.262",
    "hundsdorfer_verwer": "0.293 0.402 0.515 0.630 0.745 0.860 0.975 1.091",
}
# Section 1.3: the least theta without mixed derivatives, for any k.
HOUT_UNMIXED = {"craig_sneyd": "0.5", "modified_craig_sneyd": "0.25", "hundsdorfer_verwer": "0.25"}
# Section 1.1: the classical orders, which section 2.5 reports as observed for k = 2 and 3.
HOUT_ORDERS = {
    "douglas": "1",
    "craig_sneyd": "2",
    "modified_craig_sneyd": "2",
    "hundsdorfer_verwer": "2",
}
SMALL_THETA_IS_BETTER = Claim("section 2.5", "error at theta = 1 over that at 1/2", 1, ">")

# ---- The lecture notes. An exercise prints no answer, so its figure is worked out here.

SMALLEST_EIGENVALUE = Claim("section 1.1", "the first eigenvalue over pi^2", -1)
STIFFNESS = Claim("(1.11)", "the stiffness ratio over (N + 1)^2", 4 / math.pi**2)
EULER_LIMIT = Claim("example 1.1.1", "Euler: the largest dt/dx^2", 1 / 2)
COMPACT_LIMIT = Claim("exercise 1.1.3", "Euler, compact: the largest dt/dx^2", 1 / 3)
ROD = Claim("(1.17)", "the rod's middle at time 1/4", 1 - math.exp(-1))
GALERKIN_RATE = Claim("section 1.5", "Galerkin: the decay rate of c_1 over alpha pi^2", 4)
COLLOCATION_RATE = Claim("section 1.5", "collocation: the decay rate of c_1 over alpha pi^2", 4)
LEAPFROG_ROOT = Claim("(1.32)", "leapfrog, beta = 0.05: |lambda-| at pi", 0.2 + math.sqrt(1.04))
DUFORT_FRANKEL_ROOT = Claim("section 1.7.2", "Dufort-Frankel, beta = 1: |sigma-| at pi", 1)
EULER_LIMIT_2D = Claim("section 1.8.1", "Euler in 2-D: the largest dt/dx^2", 1 / 4)
SHORT_WAVES_DECAY_FASTER = Claim(
    "below (1.50)", "Peaceman-Rachford, beta = 10: factor at pi over that at pi/8", 1, "<"
)

DARCY_ORDER = Claim("homework 1.6", "Darcy flow, by Crank-Nicolson", 2)
DUFORT_FRANKEL_ORDER = Claim("(1.34)", "Dufort-Frankel in dx, with dt/dx^2 fixed", 2)
DUFORT_FRANKEL_STALLS = Claim("(1.34)", "Dufort-Frankel in dx, with dt/dx fixed", 0)
PEACEMAN_RACHFORD_ORDER = Claim("below (1.53)", "Peaceman-Rachford in dt", 1)
FACTORIZATION_ORDER = Claim("section 1.9.2", "approximate factorization in dt", 1)
FINITE_VOLUME_ORDER = Claim("section 1.10", "uneven finite volumes in dx and dt", 2)


def central_diffusivity(share_of_pi: float) -> Claim:
    wavenumber = share_of_pi * math.pi
    ratio = 2 * (1 - math.cos(wavenumber)) / wavenumber**2
    return Claim("figure 1.1", f"numerical diffusivity at {share_of_pi} pi", ratio)


def one_sided_diffusivity(share_of_pi: float) -> Claim:
    ratio = central_diffusivity(share_of_pi).value * math.cos(share_of_pi * math.pi)
    return Claim("exercise 1.1", f"one-sided diffusivity at {share_of_pi} pi", ratio)


def peaceman_rachford_factor(beta: float) -> Claim:
    subject = f"Peaceman-Rachford: the factor at beta^ = {beta}"
    return Claim("(1.50), figure 1.3", subject, ((1 - beta) / (1 + beta)) ** 2)


def factorization_factor(beta: float) -> Claim:
    subject = f"approximate factorization: the factor at beta^ = {beta}"
    return Claim("section 1.9.2", subject, 1 / (1 + 2 * beta) ** 2)


# ---- Replicative splittings. The start values lie in [0, 1], and 1e-14 allows for rounding.

STAYS_POSITIVE = Claim("theorem 1, (6)", "the least value", -1e-14, ">=")
STAYS_BOUNDED = Claim("theorem 1, (5)", "the largest value", 1, "<=")
BOUND_IS_NECESSARY = Claim("below theorem 1", "pure transport, 5% past (4): growth", 1, ">")
ADI_STAYS_POSITIVE = STAYS_POSITIVE._replace(place="below (8)")
ADI_STAYS_BOUNDED = STAYS_BOUNDED._replace(place="below (8)")
ITERATION_CONVERGES = Claim("theorem 2", "the error", 1e-7, "<")

# ---- Samarskii. The paper has no experiments, so these are its theorems.

EXPLICIT_LIMIT = Claim("below (2.17')", "explicit: the largest dt |A|", 2)
WEIGHT_LIMIT = Claim("(2.16)", "two layers, dt |A| = 10: the least sigma", 1 / 2 - 1 / 10)
SYMMETRIC_LIMIT = Claim("(2.31)", "three layers: the least sigma1 = sigma2", 1 / 4)
SKEW_LIMIT = Claim("(2.29)", "three layers, dt |A| = 10: the least sigma1 - sigma2", -1 / 10)
RHOMBUS_LIMIT = Claim("(3.13)", "explicit three layers: the least sigma/|A|", 1 / 4)
NO_REGULARIZER_GROWS = Claim("section 2.3, note 2", "R = 0, dt |A| = 0.1: growth", 1, ">")
ENERGY_FALLS = Claim("section 4.6", "the last energy over the first", 1, "<=")

ASYMMETRIC_STALLS = Claim("(3.22)", "asymmetric, with dt/h fixed", 0)
ASYMMETRIC_ORDER = Claim("(3.22)", "asymmetric, with dt/h^2 fixed", 1)
OTHER_PAIR_ORDER = Claim("(3.23)", "asymmetric, with dt/h^2 fixed", 1)
ALTERNATING_ORDER = Claim("(3.22)", "alternating, with dt/h^2 fixed", 2)
# Section 4.6 promises O(h^2 + dt) for two layers and O(h^2 + dt^2) for three.
TWO_LAYER_ORDER = Claim("(3.30)", "two layers, factorized", 1)
REGULARIZED_ORDER = Claim("theorem 6", "three layers", 2)
FORWARD_ORDER = Claim("(3.62)", "three layers, factorized", 2)
CENTRAL_ORDER = Claim("(3.65)", "three layers, factorized", 2)
SECOND_ORDER = Claim("(3.66)", "three layers, factorized", 2)
MASS_ORDER = Claim("(3.72)", "B u' + A u = f, with B not inverted", 1)
SYSTEM_TWO_LAYER_ORDER = Claim("section 4.5", "a system, two layers", 1)
SYSTEM_THREE_LAYER_ORDER = Claim("section 4.5", "a system, three layers", 2)
WAVE_ORDERS = {  # by the argument `keep` of wave_factorized
    0: Claim("(3.77)", "waves, factorized", 2),
    -1: Claim("(3.78)", "waves, factorized", 2),
    1: Claim("(3.79)", "waves, factorized", 2),
}
