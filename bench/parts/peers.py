"""whole processes beside other renderers, 1280x720 unless a case says otherwise"""
import json
import os
import statistics
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from harness import ROOT, Bench, report

FRAKTALER_FORMULAS = {"mandelbrot": "", "burning-ship": "abs_x = true\nabs_y = true\n", "tricorn": "neg_y = true\n"}


@dataclass(frozen=True)
class View:
    name: str
    re: str
    im: str
    zoom: str
    iterations: int
    width: int = 1280
    height: int = 720
    formula: str = "mandelbrot"
    power: int = 2
    radius: float = 64
    pixels: list[list[int]] = field(default_factory=list)

    def flags(self) -> list[str]:
        return (f"--center {self.re},{self.im} --zoom {self.zoom} --size {self.width}x{self.height} "
                f"--iterations {self.iterations} --formula {self.formula} --power {self.power} "
                f"--radius {self.radius}").split()


def view_of_case(path: Path) -> View:
    case = json.loads(path.read_text())
    return View(path.stem, **{key: case[key] for key in View.__dataclass_fields__ if key in case})


def example_views() -> list[View]:
    views = [View("whole", "-0.75", "0", "1.5", 1000),
             View("seahorse-valley", "-0.743643887037151", "0.131825904205330", "1e7", 10000)]
    views += [View("burning-ship", "-1.76", "-0.03", "40", 1000, formula="burning-ship"),
              View("cubic", "0", "0", "1.4", 500, power=3)]
    for path in sorted((ROOT / "examples").glob("deep-*.toml")):
        scene = tomllib.loads(path.read_text())
        re, im = scene["center"].split(",")
        if "julia" not in scene:
            views.append(View(path.stem, re, im, scene["zoom"], scene["iterations"],
                              formula=scene.get("formula", "mandelbrot"), power=scene.get("power", 2)))
    return views


def imagina_seconds(bench: Bench, view: View) -> float | None:
    if not bench.imagina or (view.formula, view.power, view.radius) != ("mandelbrot", 2, 64):
        return None
    numbers = [view.width, view.height, view.iterations, len(os.sched_getaffinity(0))]
    return bench.seconds([bench.imagina, view.re, view.im, view.zoom, *map(str, numbers), "imagina.raw"])


def fraktaler_seconds(bench: Bench, view: View) -> float | None:
    if not bench.fraktaler or view.formula not in FRAKTALER_FORMULAS:
        return None
    limits = ["iterations", "maximum_reference_iterations", "maximum_perturb_iterations", "maximum_bla_steps"]
    (bench.folder / "view.f3.toml").write_text(
        f'program = "fraktaler-3"\nversion = "2.1"\nrender.filename = "fraktaler"\n'
        f'location = {{real = "{view.re}", imag = "{view.im}", zoom = "{view.zoom}"}}\n'
        f"image = {{width = {view.width}, height = {view.height}, subframes = 1}}\n"
        + "".join(f"bailout.{limit} = {view.iterations}\n" for limit in limits)
        + f"bailout.escape_radius = {float(view.radius)}\n"
        + f"[[formula]]\npower = {view.power}\n{FRAKTALER_FORMULAS[view.formula]}")
    wisdom = ["-w", str(bench.wisdom)] if bench.wisdom else []
    seconds = bench.seconds([bench.fraktaler, "-b", "-q", "-P", *wisdom, "view.f3.toml"], 1)
    (bench.folder / "fraktaler.exr").unlink()  # it can fail to write and still exit with 0
    return seconds


def measure(bench: Bench) -> None:
    simd = ["--simd", bench.simd] if bench.simd else []
    leads: dict[str, list[float]] = {"Imagina": [], "Fraktaler 3": []}
    for view in [view_of_case(path) for path in bench.cases] or example_views():
        ours = bench.seconds([bench.cardioid, "render", *view.flags(), *simd, "-o", "counts.npy"])
        counts = np.load(bench.folder / "counts.npy")
        line = f"  {view.name:22} {ours:7.3f} s"
        for peer, seconds in zip(leads, [imagina_seconds(bench, view), fraktaler_seconds(bench, view)]):
            if seconds is not None:
                leads[peer].append(seconds / ours)
                line += f"  {seconds / ours:6.1f}x {peer}"
        if view.pixels:
            line += f"  {sum(int(counts[y, x]) != count for x, y, count in view.pixels)} of {len(view.pixels)} wrong"
        print(line, flush=True)
    for peer, ratios in leads.items():
        if ratios:
            report(f"times as fast as {peer}, geometric mean", statistics.geometric_mean(ratios))
            report(f"times as fast as {peer}, least", min(ratios))
