"""The Heston workload's option, priced by QuantLib. It needs Debian's quantlib-python."""

import ctypes
import time

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3


def price(s_nodes: int, v_nodes: int, steps: int, scheme: str) -> tuple[float, float]:
    """The price, and the seconds that it took."""
    import QuantLib as ql

    # QuantLib allocates in every stage. Keeping freed memory spares it page faults that can
    # quadruple its time.
    ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 2**30)
    ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 2**25)
    today, days = ql.Date(2, 1, 2025), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    rate = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.025, days))
    dividend = ql.YieldTermStructureHandle(ql.FlatForward(today, 0, days))
    spot = ql.QuoteHandle(ql.SimpleQuote(100))
    model = ql.HestonModel(ql.HestonProcess(rate, dividend, spot, 0.04, 1.5, 0.04, 0.3, -0.9))
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, 100)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 365))
    description = getattr(ql.FdmSchemeDesc, scheme)()
    engine = ql.FdHestonVanillaEngine(model, steps, s_nodes, v_nodes, 0, description)
    option.setPricingEngine(engine)
    start = time.perf_counter()
    return option.NPV(), time.perf_counter() - start
