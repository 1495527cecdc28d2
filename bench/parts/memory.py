"""peak memory of large pictures"""
from harness import Bench, report


def measure(bench: Bench) -> None:
    for flags in ["--size 18000x12000", "--size 18000x12000 --center -0.75,0.1", "--size 3200x3200 --samples 5"]:
        peak = bench.peak_megabytes([bench.cardioid, "render", *flags.split(), "-o", "large.png"])
        report(f"PNG, {flags}", peak, "MB", most=256)
