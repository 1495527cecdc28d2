"""The explorer at 1280x720: zoom steps in Chromium, a gallery of 100,000, and 16 clients for up to a minute"""
import json
import os
import random
import re
import sqlite3
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from harness import ROOT, Bench, report

CLIENTS = 16
ENTRIES = 100_000


def deep_link() -> str:
    places = json.loads((ROOT / "web" / "places.json").read_text())["entries"]
    return re.sub("zoom=[^&]*", "zoom=1e100", next(place["link"] for place in places if place["name"] == "Googol"))


def fetch(address: str, path: str, body: str | None = None) -> bytes:
    with closing(HTTPConnection(address, timeout=30)) as connection:
        connection.request("GET" if body is None else "POST", f"/api/{path}", body)
        response = connection.getresponse()
        if response.status != 200:
            raise HTTPException(response.read().decode())
        return response.read()


def zoom_steps(bench: Bench, address: str, name: str, link: str) -> None:
    timing = subprocess.run(["node", str(ROOT / "web" / "tests" / "timing.js"), link, str(2 * bench.repeats + 1)],
                            env={**os.environ, "CARDIOID": str(bench.cardioid)}, stdout=subprocess.PIPE, check=True)
    steps = [json.loads(line) for line in timing.stdout.splitlines()]
    ratios, served = [], []
    for step in steps:
        flags = [f"--{key}={value}" for key, value in parse_qsl(step["link"])]
        seconds = bench.seconds([bench.cardioid, "render", *flags, "--size", "1280x720", "-o", "step.png"])
        ratios.append(step["finished"] / 1000 / seconds)
        start = time.perf_counter()
        fetch(address, "frame", f"{step['link']}&size=1280x720")
        served.append((time.perf_counter() - start) / seconds)
    report(f"{name}: first new pixels", statistics.median(step["first"] for step in steps), "ms", most=50)
    report(f"{name}: finished frame", statistics.median(step["finished"] for step in steps), "ms")
    report(f"{name}: that over the command line's time", statistics.median(ratios), "x", most=1.5)
    report(f"{name}: the same for the server alone", statistics.median(served), "x")


def gallery_pages(address: str, path: Path) -> None:
    link = deep_link()
    with closing(sqlite3.connect(path)) as database, database:
        database.executemany("INSERT INTO entries (name, link) VALUES (?, ?)",
                             ((f"Spiral number {i}", link) for i in range(ENTRIES)))
    for name, query in [("first page", ""), ("last page", "before=25"), ("search with no match", "search=nowhere")]:
        times = []
        for _ in range(9):
            start = time.perf_counter()
            fetch(address, f"gallery?{query}")
            times.append(time.perf_counter() - start)
        report(f"gallery of {ENTRIES:,}: {name}", 1000 * statistics.median(times), "ms", most=50)


def client(address: str, seed: int, until: float) -> list[bool]:
    """Whether each of its frames, all of new views, came whole."""
    chance = random.Random(seed)
    deep = deep_link()
    results = []
    while time.monotonic() < until:
        zoom = chance.uniform(1, 9)
        link = f"{deep}&zoom={zoom}e100" if chance.random() < 0.25 else f"center=-0.75,0.1&zoom={zoom}"
        try:
            frame = fetch(address, "frame", f"{link}&size=1280x720")
            fetch(address, "gallery")
            results.append(frame.endswith(b'"type":"done"}') and len(frame) > 3 * 1280 * 720)
        except (OSError, HTTPException):
            results.append(False)
    return results


def resident_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 2**20


def crowd(address: str, pid: int, seconds: float) -> None:
    until = time.monotonic() + seconds
    memory = []
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(client, address, seed, until) for seed in range(CLIENTS)]
        while time.monotonic() < until:
            memory.append(resident_megabytes(pid))
            time.sleep(0.1)
        results = [result for one in clients for result in one.result()]
    report(f"{CLIENTS} clients for {seconds:g} s: errors in {len(results):,} frames", results.count(False), most=0)
    # The caches fill in the first third.
    third = len(memory) // 3
    middle, last = max(memory[third:2 * third]), max(memory[2 * third:])
    report("peak memory in the last third", last, "MB")
    report("that over the middle third's", last / middle, "x", most=1.1)


def measure(bench: Bench) -> None:
    gallery = bench.folder / "gallery.db"
    command = [str(bench.cardioid), "explore", "--no-browser", "--port", "0", "--gallery", str(gallery)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = urlsplit(server.stdout.readline().split()[-1]).netloc
            zoom_steps(bench, address, "whole set", "center=-0.75,0&zoom=1.6")
            zoom_steps(bench, address, "zoom 1e100", deep_link())
            gallery_pages(address, gallery)
            crowd(address, server.pid, min(60, 20 * bench.repeats))
        finally:
            server.kill()
