"""a Dask cluster: two one-thread workers against --threads 2, and a projection to 1,000 cores"""
import filecmp
import math
import sys
import time

from harness import Bench, Words, report

JOB_SECONDS = 30
VIEW = ["--center", "-0.743643887037158704752191506114774,0.131825904205311970493132056385139", "--zoom", "1e22",
        "--iterations", "100000", "--samples", "2"]
# Next to no work a piece, so that what remains is the cost of handing it out and taking it back.
IDLE_SIDE = 12_000
IDLE_JOB = ["--center", "0,0", "--zoom", "100", "--iterations", "1", "--size", f"{IDLE_SIDE}x{IDLE_SIDE}"]

CORES = 1000
POSTER_PIXELS = 50_000 ** 2
NETWORK_BYTES_A_SECOND = 125e6


def on_cluster(bench: Bench, flags: Words) -> dict[str, float]:
    """The run's statistics, and the wall time of the whole command, the cluster's start included."""
    command = ["env", f"PYTHONPATH={bench.cardioid.parent / 'python'}", sys.executable, "-m", "cardioid.cluster"]
    start = time.perf_counter()
    lines = bench.output([*command, "--local", "2", "render", "--stats", *flags]).splitlines()
    seconds = time.perf_counter() - start
    pairs = (line.partition(": ") for line in lines)
    return {"seconds": seconds, **{name: float(value) for name, _, value in pairs if value[:1].isdigit()}}


def project(run: dict[str, float], scale: float, pieces: float, task_seconds: float) -> None:
    """The same view with `scale` times the pixels, cut into that many pieces."""
    piece_seconds = 2 * run["computing seconds"] * scale / pieces
    serial = run["planning seconds"] + run["assembly seconds"] * scale
    limits = {
        "workers": math.ceil(pieces / CORES) * piece_seconds,
        "client and scheduler": pieces * task_seconds + run["storing seconds"] * scale,
        "a 1 Gbit/s link": (run["piece bytes"] * scale + run["plan bytes"]) / NETWORK_BYTES_A_SECOND,
    }
    seconds = serial + max(limits.values())
    report("PROJECTION, this view at 50,000 x 50,000: one core", serial + pieces * piece_seconds, "s")
    report("PROJECTION, 1,000 cores: planning and assembly", serial, "s")
    for name, limit in limits.items():
        report(f"PROJECTION, 1,000 cores: pieces, if held by {name}", limit, "s")
    report("PROJECTION, 1,000 cores: in all", seconds, "s")
    report("PROJECTION, 1,000 cores: speed over one core", (serial + pieces * piece_seconds) / seconds, "x")


def measure(bench: Bench) -> None:
    trial = bench.stats([*VIEW, "--size", "2000x2000", "--threads", "2", "-o", "alone.png"])
    side = round(2000 * math.sqrt(JOB_SECONDS / (float(trial["seconds"]) - float(trial["planning seconds"]))))
    flags = [*VIEW, "--size", f"{side}x{side}"]
    # The program on either side of the cluster, in case the machine's speed drifts.
    program: Words = [bench.cardioid, "render", *flags, "--threads", "2", "-o", "alone.png"]
    before = bench.seconds(program, repeats=1)
    run = on_cluster(bench, [*flags, "-o", "shared.png"])
    alone = (before + bench.seconds(program, repeats=1)) / 2
    if not filecmp.cmp(bench.folder / "alone.png", bench.folder / "shared.png", shallow=False):
        raise RuntimeError("the cluster's poster differs from the program's")
    idle = on_cluster(bench, [*IDLE_JOB, "-o", "shared.png"])
    task_seconds = idle["client cpu seconds"] / idle["pieces"]
    job_seconds = run["planning seconds"] + run["computing seconds"] + run["assembly seconds"]

    report(f"a {side}x{side} poster at 1e22 with --threads 2", alone, "s")
    report("the same with --local 2", run["seconds"], "s")
    report("of which starting and stopping Python and the cluster", run["seconds"] - job_seconds, "s")
    report("speed against --threads 2, whole command", 100 * alone / run["seconds"], "%", least=85)
    report("speed against --threads 2, on workers that are up", 100 * alone / job_seconds, "%", least=85)
    report("serial part: planning", run["planning seconds"], "s")
    report("serial part: assembly", run["assembly seconds"], "s")
    report("plan, sent once to each worker", run["plan bytes"] / 1e3, "kB")
    report("pieces", run["pieces"])
    report("bytes a piece", run["piece bytes"] / run["pieces"] / 1e3, "kB")
    report("storing a piece", 1000 * run["storing seconds"] / run["pieces"], "ms")
    report("cost a task: CPU of the client and scheduler", 1000 * task_seconds, "ms")
    # A small poster has smaller pieces than a large one, so their size is taken from the idle job.
    project(run, POSTER_PIXELS / side ** 2, idle["pieces"] * POSTER_PIXELS / IDLE_SIDE ** 2, task_seconds)
    for picture in ["alone.png", "shared.png"]:
        (bench.folder / picture).unlink()
