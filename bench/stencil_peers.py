"""Time the bare seven-point stencil beside Devito and pystencils, on one core.

usage: stencil_peers.py PDEC [peers]

Each peer is compiled with several settings, of which the fastest counts. Compiling is not timed.
"""

import itertools
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from measure import ROUNDS, Workload, arguments, require_agreement, run_pdec, show

WORKLOADS = [Workload("explicit3", 65, 400), Workload("explicit3", 257, 16)]
RATE = 1 / 8  # dt over the square of the spacing

# It takes all steps from the start, and gives the value at the centre and the seconds.
Trial = Callable[[], tuple[float, float]]


def start_values(n: int) -> Any:
    wave = np.sin(np.pi * np.arange(n) / (n - 1))
    wave[-1] = 0
    return wave[:, None, None] * wave[None, :, None] * wave


def devito_trial(workload: Workload, options: dict[str, Any]) -> Trial:
    import devito

    devito.configuration["log-level"] = "ERROR"
    _, n, steps = workload
    grid = devito.Grid(shape=(n, n, n), extent=(1.0, 1.0, 1.0), dtype=np.float64)
    u = devito.TimeFunction(name="u", grid=grid, space_order=2)
    step = devito.Eq(u.forward, u + RATE / (n - 1) ** 2 * u.laplace, subdomain=grid.interior)
    operator = devito.Operator([step], subs=grid.spacing_map, opt=("advanced", options))

    def trial() -> tuple[float, float]:
        u.data[0], u.data[1] = start_values(n), 0
        summary = operator.apply(time_M=steps - 1, autotune=("aggressive", "preemptive"))
        seconds = sum(section.time for section in summary.values())
        return float(u.data[steps % 2, n // 2, n // 2, n // 2]), seconds

    return trial


def devito_trials(workload: Workload) -> Iterator[Trial]:
    """Its autotuner finds the sizes of the blocks."""
    for options in ({}, {"blockrelax": True}, {"blockrelax": True, "blockinner": True}):
        yield devito_trial(workload, {"openmp": False, **options})


def pystencils_trial(workload: Workload, streams: bool, is_vectorized: bool) -> Trial:
    import pystencils as ps

    _, n, steps = workload
    # The first unknown of each row is aligned.
    grids = [
        ps.alignedarray.aligned_zeros((n, n, n), byte_alignment=64, byte_offset=8) for _ in range(2)
    ]
    old, new = ps.fields("old, new: double[3D]", old=grids[0], new=grids[1])
    around = sum(old.neighbor(axis, side) for axis in range(3) for side in (-1, 1))
    update = ps.Assignment(new.center, (1 - 6 * RATE) * old.center + RATE * around)
    # The system's Python may have the headers of another NumPy.
    compiler = ps.jit.cpu.GccInfo(extra_cxxflags=[f"-I{np.get_include()}"])
    jit = ps.jit.CpuJit(compiler)
    config = ps.CreateKernelConfig(target=ps.Target.CurrentCPU, ghost_layers=1, jit=jit)
    config.cpu.vectorize.enable = is_vectorized
    config.cpu.vectorize.assume_aligned = True
    config.cpu.vectorize.assume_inner_stride_one = True
    config.cpu.vectorize.use_nontemporal_stores = streams
    kernel = ps.create_kernel(update, config).compile()

    def trial() -> tuple[float, float]:
        grids[0][:], grids[1][:] = start_values(n), 0
        start = time.perf_counter()
        for step in range(steps):
            kernel(old=grids[step % 2], new=grids[1 - step % 2])
        seconds = time.perf_counter() - start
        return float(grids[steps % 2][n // 2, n // 2, n // 2]), seconds

    return trial


def pystencils_trials(workload: Workload) -> Iterator[Trial]:
    for streams, is_vectorized in ((False, False), (False, True), (True, True)):
        yield pystencils_trial(workload, streams, is_vectorized)


def compare(pdec: str, workload: Workload, peer: str, trials: list[Trial]) -> None:
    own_times, peer_times = [], []
    for _ in range(ROUNDS):
        ours = run_pdec(pdec, workload)
        own_times.append(ours.stepping)
        for trial in trials:
            answer, seconds = trial()
            require_agreement(f"{workload} in {peer}", ours.answer, answer, 1e-8)
            peer_times.append(seconds)
    show(workload, min(peer_times) / min(own_times), f"times {peer}")


def main() -> None:
    pdec, is_wanted = arguments(__doc__)
    if not is_wanted("peers"):
        return
    peers = {"Devito": devito_trials, "pystencils": pystencils_trials}
    for workload, (peer, trials) in itertools.product(WORKLOADS, peers.items()):
        compare(pdec, workload, peer, list(trials(workload)))


if __name__ == "__main__":
    main()
