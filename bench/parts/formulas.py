"""typed formulas against the built-in kernel, and the gain from a second thread"""
import statistics

from harness import ROOT, Bench, report
from parts.direct import VALLEY


def measure(bench: Bench) -> None:
    def ratio(slow: list[str], fast: list[str]) -> float:
        def seconds(flags: list[str]) -> float:
            return float(bench.stats([*flags, "--format", "npy", "-o", "/dev/null"])["seconds"])

        return statistics.median(seconds(slow) / seconds(fast) for _ in range(bench.repeats))

    plain = [*VALLEY, "--no-shortcuts"]
    report("typed z^2 + c / built-in, without shortcuts", ratio([*plain, "--formula", "z^2 + c"], plain), most=3)
    deep = [str(ROOT / "examples" / "deep-spirals.toml"), "--size", "3840x2160"]
    for name, flags in [("seahorse valley", VALLEY), ("deep spirals at 4K", deep)]:
        report(f"{name}, one thread / two", ratio([*flags, "--threads", "1"], [*flags, "--threads", "2"]), least=1.8)
