"""The runs behind each table. Every function pairs published figures with ours."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import published
from measure import Program, UnstableError, limit
from published import Claim

UNSTABLE = "***"
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Table 2 takes as few as two steps, too few for an instability to show.
LONG_TIME = 3200
TIMING_ROUNDS = 3


class Entry(NamedTuple):
    row: str
    column: str
    theirs: str  # as printed
    ours: float  # correct digits are -inf for an unstable run
    value: float
    relation: str = "="

    def is_met(self, tolerance: float) -> bool:
        if self.relation != "=":
            return bool(RELATIONS[self.relation](self.ours, self.value))
        return self.ours == self.value or abs(self.ours - self.value) <= tolerance


Entries = Iterator[Entry]


def figure(row: str, column: str, theirs: str, ours: float) -> Entry:
    """An illegible last digit is taken as the middle one."""
    value = -math.inf if theirs == UNSTABLE else float(theirs.replace("?", "5"))
    return Entry(row, column, theirs, ours, value)


def claimed(claim: Claim, ours: float, case: str = "", column: str = "") -> Entry:
    row = f"{claim.place:21}{case}{': ' if case else ''}{claim.subject}"
    theirs = f"{claim.relation} {claim.value:.5g}".removeprefix("= ")
    return Entry(row, column, theirs, ours, claim.value, claim.relation)


def claimed_limit(claim: Claim, program: Program, parameter: str) -> Entry:
    return claimed(claim, limit(lambda value: program.growth(**{parameter: value}), claim.value))


# ---- Wubs and de Goede


def step_limit(pdec: str, reductions: int, guess: float) -> float:
    program = Program(pdec, "wubs_step_limit").setting(k=reductions)
    return limit(lambda delta: program.growth(delta=delta), guess, margin=1e-4)


def wubs_step_limits(pdec: str) -> Entries:
    for reductions, theirs in published.WUBS_TABLE_1.items():
        yield figure(f"k = {reductions}", "", theirs, step_limit(pdec, reductions, float(theirs)))


def digits(program: Program) -> float:
    """An error above the solution's amplitude of 1 counts as unstable."""
    try:
        correct = program.printed("digits")
    except UnstableError:
        return -math.inf
    return correct if correct >= 0 else -math.inf


def digits_unless_unstable(program: Program) -> float:
    return -math.inf if digits(program.setting(T=LONG_TIME)) < 0 else digits(program)


def line_solver(scheme: str, reductions: str) -> str:
    if reductions == "TR":
        return "cyclic_reduction"
    name = "explicit_implicit" if scheme == "(3.3)" else "incomplete_reduction"
    return f"{name}({reductions})"


def linear_table(program: Program, rule: str, table: dict[tuple[int, str, int], str]) -> Entries:
    cells = [
        (step, scheme != "(3.3)", reductions, power, scheme, theirs)
        for (step, scheme, power), text in table.items()
        for theirs, reductions in re.findall(r"(\S+)\((\w+)\)", text)
    ]
    for step, _, reductions, power, scheme, theirs in sorted(cells):
        solve = f"{rule} with lines = {line_solver(scheme, reductions)}"
        case = program.solving(solve).setting(p=power, tau=step)
        ours = digits_unless_unstable(case) if theirs == UNSTABLE else digits(case)
        method = "TR" if reductions == "TR" else f"{scheme} k = {reductions}"
        yield figure(f"dt = {step:<3}{method}", f"p = {power}", theirs, ours)


def wubs_parabolic(pdec: str) -> Entries:
    return linear_table(Program(pdec, "wubs_parabolic"), "midpoint()", published.WUBS_TABLE_2)


def wubs_hyperbolic(pdec: str) -> Entries:
    program = Program(pdec, "wubs_hyperbolic")
    return linear_table(program, "crank_nicolson()", published.WUBS_TABLE_3)


def burgers(pdec: str, scheme: str, n: int) -> Program:
    """The paper joins all lines into one system; we give each line blocks of the same length."""
    block = n**2 // published.WUBS_REDUCED_ORDERS[n]
    blocks = max(2, round(n / block))
    lines = f"partition({blocks})" if scheme == "ADIW" else f"explicit_implicit(every = {block})"
    solve = f"peaceman_rachford() with linearize = picard, iterations = 2, lines = {lines}"
    return Program(pdec, "wubs_burgers").solving(solve).setting(n=n)


def wubs_burgers(pdec: str) -> Entries:
    for (scheme, n), text in published.WUBS_TABLE_4.items():
        for rate, theirs in zip(published.WUBS_TABLE_4_RATES, text.split(), strict=True):
            ours = digits(burgers(pdec, scheme, n).setting(rate=rate))
            yield figure(f"{scheme} dx = 1/{n}", f"dt = 1/{rate}", theirs, ours)


def wubs_timings(pdec: str) -> Entries:
    seconds: dict[str, list[float]] = {"ADIW": [], "ADEI": []}
    for _ in range(TIMING_ROUNDS):
        for scheme, times in seconds.items():
            times.append(burgers(pdec, scheme, 129).run(rate=80)["seconds"]["stepping"])
    ours = min(seconds["ADEI"]) / min(seconds["ADIW"])
    for machine, (implicit, explicit_implicit) in published.WUBS_TABLE_5.items():
        yield figure(machine, "", f"{explicit_implicit / implicit:.2f}", ours)


def wubs_conservation(pdec: str) -> Entries:
    program = Program(pdec, "wubs_conservation")
    plain = program.solving("crank_nicolson() with lines = incomplete_reduction(k)")
    yield claimed(published.LUMPING_CONSERVES, abs(program.printed("total") - 1))
    yield claimed(published.DIAGONAL_LOSES, abs(plain.printed("total") - 1))


# ---- In 't Hout and Welfert

ONE_AXIS_LONG_STEP = {"slant": 0, "alpha": 1e6}


def worst_case(scheme: str, axes: int, theta: float) -> dict[str, float]:
    """The wave and the step from the proofs of theorems 2.3 and 2.6, and from appendix A.2."""
    if scheme == "craig_sneyd" and axes < 4:
        return ONE_AXIS_LONG_STEP
    if scheme == "hundsdorfer_verwer":
        return {"alpha": (1 - 2 * theta / axes) / (axes - 1)}
    return {"alpha": 1 / (axes - 1)}


def least_theta(pdec: str, scheme: str, axes: int, theirs: str, case: dict[str, float]) -> Entry:
    program = Program(pdec, f"hout_mixed_{axes}d").solving(f"{scheme}(theta = theta)")
    ours = limit(lambda theta: program.growth(theta=theta, **case), float(theirs))
    return figure(f"k = {axes}", scheme, theirs, ours)


def hout_mixed(pdec: str) -> Entries:
    for scheme, text in published.HOUT_TABLE_1.items():
        for axes, theirs in enumerate(text.split(), start=2):
            yield least_theta(pdec, scheme, axes, theirs, worst_case(scheme, axes, float(theirs)))


def hout_unmixed(pdec: str) -> Entries:
    for scheme, theirs in published.HOUT_UNMIXED.items():
        for axes in (2, 3):
            yield least_theta(pdec, scheme, axes, theirs, ONE_AXIS_LONG_STEP)


def hout_orders(pdec: str) -> Entries:
    for scheme, theirs in published.HOUT_ORDERS.items():
        for axes in (2, 3):
            program = Program(pdec, f"hout_order_{axes}d").solving(f"{scheme}(theta = 1/2)")
            yield figure(scheme, f"k = {axes}", theirs, program.order("time"))


def hout_constants(pdec: str) -> Entries:
    for scheme in ("modified_craig_sneyd", "hundsdorfer_verwer"):
        for axes in (2, 3):
            program = Program(pdec, f"hout_order_{axes}d")
            large, small = (program.solving(f"{scheme}(theta = {theta})") for theta in (1, 0.5))
            ratio = large.error() / small.error()
            yield claimed(published.SMALL_THETA_IS_BETTER, ratio, scheme, f"k = {axes}")


# ---- The lecture notes


def notes_explicit(pdec: str) -> Entries:
    intervals = 200
    program = Program(pdec, "notes_explicit").setting(n=intervals)
    first, last = program.printed("eigenvalue", mode=1), program.printed("eigenvalue")
    yield claimed(published.SMALLEST_EIGENVALUE, first / math.pi**2)
    yield claimed(published.STIFFNESS, last / first / intervals**2)
    yield claimed_limit(published.EULER_LIMIT, program, "fourier")
    yield claimed_limit(published.COMPACT_LIMIT, program.setting(compact=1), "fourier")
    yield claimed(published.ROD, Program(pdec, "notes_rod").printed("middle"))


def notes_diffusivities(pdec: str) -> Entries:
    program = Program(pdec, "notes_diffusivity").setting(n=16)
    for mode in (2, 4, 6, 8):
        yield claimed(published.central_diffusivity(mode / 8), program.printed("ratio", mode=mode))
    for mode in (2, 6):
        ours = program.printed("ratio", mode=mode, onesided=1)
        yield claimed(published.one_sided_diffusivity(mode / 8), ours)


def decay_rate(program: Program) -> float:
    series = program.run(alpha=1)["series"]["coefficient"]
    return float(math.log(series["value"][0] / series["value"][-1]) / series["t"][-1] / math.pi**2)


def notes_series_and_three_levels(pdec: str) -> Entries:
    yield claimed(published.GALERKIN_RATE, decay_rate(Program(pdec, "notes_galerkin")))
    yield claimed(published.COLLOCATION_RATE, decay_rate(Program(pdec, "notes_pseudospectral")))
    shortest = Program(pdec, "notes_three_level").setting(n=16, mode=8, count=200)
    yield claimed(published.LEAPFROG_ROOT, shortest.solving("leapfrog()").growth(beta=0.05))
    yield claimed(published.DUFORT_FRANKEL_ROOT, shortest.growth(beta=1))


def notes_two_axes(pdec: str) -> Entries:
    program = Program(pdec, "notes_adi").setting(n=16)
    shortest, longest = program.setting(mx=8, my=8), program.setting(mx=1, my=1)
    quarter = program.setting(mx=4, my=4)  # here the notes' beta^ is beta
    yield claimed_limit(published.EULER_LIMIT_2D, shortest.solving("euler()"), "beta")
    for beta in (0.25, 0.9, 4):
        yield claimed(published.peaceman_rachford_factor(beta), quarter.growth(beta=beta))
    ratio = shortest.growth(beta=10) / longest.growth(beta=10)
    yield claimed(published.SHORT_WAVES_DECAY_FASTER, ratio)
    factorized = quarter.solving("approximate_factorization()")
    for beta in (0.25, 4):
        yield claimed(published.factorization_factor(beta), factorized.growth(beta=beta))


def notes_figures(pdec: str) -> Entries:
    yield from notes_explicit(pdec)
    yield from notes_diffusivities(pdec)
    yield from notes_series_and_three_levels(pdec)
    yield from notes_two_axes(pdec)


def notes_orders(pdec: str) -> Entries:
    yield claimed(published.DARCY_ORDER, Program(pdec, "notes_groundwater").order())
    rhombus = Program(pdec, "notes_three_level")
    yield claimed(published.DUFORT_FRANKEL_ORDER, rhombus.parabolic_order(n=32, count=100))
    yield claimed(published.DUFORT_FRANKEL_STALLS, rhombus.setting(n=40, beta=4, count=10).order())
    split = Program(pdec, "notes_adi").setting(beta=0.25, count=8)
    yield claimed(published.PEACEMAN_RACHFORD_ORDER, split.order("time"))
    factorized = split.solving("approximate_factorization()")
    yield claimed(published.FACTORIZATION_ORDER, factorized.order("time"))
    yield claimed(published.FINITE_VOLUME_ORDER, Program(pdec, "notes_finite_volume").order())


# ---- Replicative splittings


def bounds(case: str, program: Program, low: Claim, high: Claim) -> Entries:
    prints = program.run()["prints"]
    yield claimed(low, prints["low"], case)
    yield claimed(high, prints["high"], case)


def replicative_transport(pdec: str) -> Entries:
    program = Program(pdec, "replicative_transport")
    cases = {
        "on the bound (4)": program,
        "on (4), much diffusion": program.setting(eps=0.1),
        "N = 0, 20 times (4)": program.solving("backward_euler()").setting(courant=20, count=2),
    }
    for case, variant in cases.items():
        yield from bounds(case, variant, published.STAYS_POSITIVE, published.STAYS_BOUNDED)
    yield claimed(published.BOUND_IS_NECESSARY, program.growth(eps=0, courant=1.05, count=400))


def replicative(pdec: str) -> Entries:
    yield from replicative_transport(pdec)
    split = Program(pdec, "replicative_adi")
    claims = published.ADI_STAYS_POSITIVE, published.ADI_STAYS_BOUNDED
    yield from bounds("on the inverted bounds", split, *claims)
    yield from bounds("within the printed bounds", split.setting(stretch=1.5, count=1), *claims)
    iteration = Program(pdec, "replicative_iteration")
    larger = "peaceman_rachford_iteration(rho1 = 2*maxdiag(F[2]), rho2 = 3*maxdiag(F[1]))"
    cases = {
        "on the bounds (10)": iteration,
        "on (10), little diffusion": iteration.setting(eps=0.001, swirl=0.5),
        "larger shifts": iteration.solving(larger),
    }
    for case, variant in cases.items():
        yield claimed(published.ITERATION_CONVERGES, variant.error(), case)


# ---- Samarskii


def samarskii_limits(pdec: str) -> Entries:
    program = Program(pdec, "samarskii_weights")
    yield claimed_limit(published.EXPLICIT_LIMIT, program.solving("euler()"), "ratio")
    for claim, scheme in {
        published.WEIGHT_LIMIT: "theta_method(theta = sigma)",
        published.SYMMETRIC_LIMIT: "weighted3(sigma1 = sigma, sigma2 = sigma)",
        published.RHOMBUS_LIMIT: "dufort_frankel(sigma = sigma*top)",
    }.items():
        yield claimed_limit(claim, program.solving(scheme), "sigma")
    # At this limit the roots are complex, and only a long run averages the oscillation out.
    skew = program.solving("weighted3(sigma1 = 0.4 + sigma, sigma2 = 0.4)").setting(count=20000)
    yield claimed_limit(published.SKEW_LIMIT, skew, "sigma")
    yield claimed(published.NO_REGULARIZER_GROWS, program.solving("leapfrog()").growth(ratio=0.1))


def samarskii_stability(pdec: str) -> Entries:
    yield from samarskii_limits(pdec)
    for step in (0.002, 0.05, 10):
        energy = Program(pdec, "samarskii_layers").run(tau=step)["series"]["energy"]["value"]
        yield claimed(published.ENERGY_FALLS, energy[-1] / energy[0], f"a jump, dt = {step}")


def samarskii_asymmetric(pdec: str) -> Entries:
    program = Program(pdec, "samarskii_asymmetric")
    yield claimed(published.ASYMMETRIC_STALLS, program.setting(count=16).order())
    for claim, variant in {
        published.ASYMMETRIC_ORDER: program,
        published.OTHER_PAIR_ORDER: program.setting(other=1),
        published.ALTERNATING_ORDER: program.solving("saulev() with alternate = true"),
    }.items():
        yield claimed(claim, variant.parabolic_order(n=32, count=256))


def samarskii_orders(pdec: str) -> Entries:
    yield from samarskii_asymmetric(pdec)
    scalar, system = Program(pdec, "samarskii_factorized"), Program(pdec, "samarskii_system")
    for claim, program in {
        published.TWO_LAYER_ORDER: scalar,
        published.REGULARIZED_ORDER: scalar.solving("regularized3(sigma = c2/3)"),
        published.FORWARD_ORDER: scalar.solving("factorized3_forward(sigma = c2/3)"),
        published.CENTRAL_ORDER: scalar.solving("factorized3_central(sigma = c2/3)"),
        published.SECOND_ORDER: scalar.solving("factorized3_second(sigma = c2/3)"),
        published.SYSTEM_TWO_LAYER_ORDER: system.solving("factorized(sigma = c2/2)"),
        published.SYSTEM_THREE_LAYER_ORDER: system,
    }.items():
        yield claimed(claim, program.setting(count=32).order())
    yield claimed(published.MASS_ORDER, Program(pdec, "samarskii_mass").order("time", levels=7))
    for keep, claim in published.WAVE_ORDERS.items():
        scheme = f"wave_factorized(sigma = c2/3, keep = {keep})"
        yield claimed(claim, Program(pdec, "samarskii_wave").solving(scheme).order())


class Table(NamedTuple):
    source: str
    caption: str
    entries: Callable[[str], Entries]
    tolerance: float  # of the figures; a bound has none
    layout: str  # the format of our figures


WUBS, HOUT, NOTES = published.WUBS, published.HOUT, published.NOTES
TABLES = {
    "wubs-1": Table(
        f"{WUBS}, table 1", "the largest stable dt/(2^k dx)^2", wubs_step_limits, 1e-5, ".6f"
    ),
    "wubs-2": Table(f"{WUBS}, table 2", "correct digits, parabolic", wubs_parabolic, 0.015, ".2f"),
    "wubs-3": Table(
        f"{WUBS}, table 3", "correct digits, hyperbolic", wubs_hyperbolic, 0.015, ".2f"
    ),
    "wubs-4": Table(f"{WUBS}, table 4", "correct digits, Burgers", wubs_burgers, 0.05, ".2f"),
    "wubs-5": Table(
        f"{WUBS}, table 5",
        "ADEI's time over ADIW's; ours is for this processor",
        wubs_timings,
        0.1,
        ".2f",
    ),
    "wubs-conservation": Table(WUBS, "conservation", wubs_conservation, 0, ".2g"),
    "hout-1": Table(f"{HOUT}, table 1", "the least stable theta", hout_mixed, 0.0005, ".4f"),
    "hout-unmixed": Table(
        f"{HOUT}, section 1.3",
        "the least stable theta without mixed terms",
        hout_unmixed,
        0.0005,
        ".4f",
    ),
    "hout-orders": Table(f"{HOUT}, section 2.5", "orders in time", hout_orders, 0.05, ".2f"),
    "hout-constants": Table(HOUT, "error constants", hout_constants, 0, ".2f"),
    "notes-figures": Table(NOTES, "limits, rates and factors", notes_figures, 1e-4, ".5f"),
    "notes-orders": Table(NOTES, "orders", notes_orders, 0.05, ".2f"),
    "replicative": Table(published.REPLICATIVE, "bounds and convergence", replicative, 0, ".3g"),
    "samarskii-stability": Table(
        published.SAMARSKII, "stability", samarskii_stability, 0.0005, ".4f"
    ),
    "samarskii-orders": Table(published.SAMARSKII, "orders", samarskii_orders, 0.1, ".2f"),
}
