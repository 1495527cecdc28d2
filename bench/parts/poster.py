"""posters: memory at 50,000 x 50,000, and time against a tenth of the pixels"""
import shutil
import time

from harness import Bench, report

SIDE = 50_000
TENTH = 15_811
# Off the axis, so that no rows are mirrored.
VIEW = "--center -0.75,0.05 --zoom 1.4 --iterations 200 --coloring histogram --quiet".split()


def run(bench: Bench, side: int, output: str) -> tuple[float, float]:
    """Seconds a pixel, and megabytes."""
    folder = bench.folder / "poster"
    folder.mkdir()
    start = time.perf_counter()
    peak = bench.peak_megabytes([bench.cardioid, "render", *VIEW, "--size", f"{side}x{side}", "--job", folder / "job",
                                 "-o", folder / output])
    seconds = time.perf_counter() - start
    shutil.rmtree(folder)
    return seconds / side ** 2, peak


def measure(bench: Bench) -> None:
    for output in ["poster.png", "poster.btf", "poster.dzi"]:
        small, _ = run(bench, TENTH, output)
        large, peak = run(bench, SIDE, output)
        report(f"{output} with --job", large * SIDE ** 2, "s")
        report("its peak memory", peak, "MB", most=512)
        report("its time a pixel, over that at a tenth of the pixels", large / small, "x", most=1.2)
