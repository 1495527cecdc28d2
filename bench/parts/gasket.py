"""Apollonian gaskets: a million circles, pictures, and a view at the end of precision"""
from harness import Bench, report

PICTURES = [
    ("1080p PNG with labels", "--labels -o gasket.png"),
    ("1080p SVG with labels", "--labels -o gasket.svg"),
    ("1080p PNG at zoom 3e9, on a point of contact", "--center 0.2,0.4 --zoom 3e9 -o gasket.png"),
    ("1080p PNG at zoom 3e9, among circles", "--center -0.035400164911,0.326598639637 --zoom 3e9 -o gasket.png"),
    ("16000x16000 PNG", "--size 16000x16000 -o gasket.png"),
]


def measure(bench: Bench) -> None:
    gasket = [str(bench.cardioid), "gasket", "--curvatures", "-1,2,2"]
    table = [*gasket, "--max-curvature", "100000", "-o", "gasket.csv"]
    seconds = bench.seconds(table)
    with open(bench.folder / "gasket.csv") as file:
        circles = sum(1 for _ in file) - 1
    report(f"CSV of -1,2,2 up to curvature 100,000 ({circles:,} circles)", seconds, "s", most=1)
    report("its peak memory", bench.peak_megabytes(table), "MB")
    for name, flags in PICTURES:
        report(name, bench.seconds([*gasket, *flags.split()]), "s")
