"""the Python package: escape against the vectorised NumPy loop, on the heat map's 541x521 grid"""
import statistics
import sys
import time
from typing import Any, Callable

from harness import ROOT, Bench, report

LIMIT = 100
RADIUS = 5


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def compare() -> None:
    import numpy as np

    import cardioid

    grid = np.linspace(-2.1, 0.6, 541)[None, :] + 1j * np.linspace(1.3, -1.3, 521)[:, None]

    def masked() -> Any:
        z, count, live = np.zeros_like(grid), np.full(grid.shape, -1), np.ones(grid.shape, bool)
        for n in range(1, LIMIT + 1):
            z[live] = z[live] ** 2 + grid[live]
            gone = live & (np.abs(z) > RADIUS)
            count[gone] = n
            live &= ~gone
        return count

    def packed() -> Any:
        c, where, count = grid.ravel(), np.arange(grid.size), np.full(grid.size, -1)
        z = np.zeros_like(c)
        for n in range(1, LIMIT + 1):
            z = z * z + c
            live = z.real ** 2 + z.imag ** 2 <= RADIUS ** 2
            count[where[~live]] = n
            z, c, where = z[live], c[live], where[live]
        return count.reshape(grid.shape)

    def escape(threads: int | None = None) -> Any:
        return cardioid.escape(grid, iterations=LIMIT, radius=RADIUS, threads=threads)

    report("points whose count differs from NumPy's", int(((escape() != masked()) | (escape() != packed())).sum()))
    ours, single = median_seconds(escape, 201), median_seconds(lambda: escape(1), 201)
    usual, tuned = median_seconds(masked, 5), median_seconds(packed, 5)
    report("escape", ours * 1000, "ms")
    report("escape, one thread", single * 1000, "ms")
    report("NumPy, live points picked by a mask", usual * 1000, "ms")
    report("NumPy, live points packed together after each step", tuned * 1000, "ms")
    report("escape's speed over the masked loop's", usual / ours, "x", least=100)
    report("escape's speed over the packed loop's", tuned / ours, "x")
    report("a call on one point", 1e6 * median_seconds(lambda: cardioid.escape(0j, iterations=LIMIT), 201), "us")


def measure(bench: Bench) -> None:
    # In a process of its own, since NumPy in this one would count towards other parts' peak memory.
    path = f"PYTHONPATH={bench.cardioid.parent / 'python'}:{ROOT / 'bench'}"
    print(bench.output(["env", path, sys.executable, "-m", "parts.python"]), end="", flush=True)


if __name__ == "__main__":
    compare()
