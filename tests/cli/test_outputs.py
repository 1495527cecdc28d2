"""Every format, read back by other people's libraries."""
import base64
import csv
import io
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

VIEW = "render --center -0.7,0 --zoom 1.5 --iterations 200"
SVG = "{http://www.w3.org/2000/svg}"


def pixels(source):
    return np.asarray(Image.open(source).convert("RGB")).astype(int)


def plain_counts(re, im, limit, radius):
    c = re[None, :] + 1j * im[::-1, None]
    z, counts = np.zeros_like(c), np.full(c.shape, -1)
    for n in range(1, limit + 1):
        z = np.where(counts < 0, z * z + c, 0)
        counts[(counts < 0) & (abs(z) > radius)] = n
    return counts


@pytest.mark.parametrize("size", ["1x1", "101x99", "70000x2", "3x2001"])
def test_lossless_formats_hold_the_same_picture(cardioid, tmp_path, size):
    for name in ["a.ppm", "a.png", "a.TIF", "a.bmp"]:
        cardioid(f"{VIEW} --size {size} -o {name}")
        assert np.array_equal(pixels(tmp_path / name), pixels(tmp_path / "a.ppm")), name
    assert "x".join(map(str, Image.open(tmp_path / "a.png").size)) == size


def test_png_checksums_hold(cardioid):
    data, stream = cardioid(f"{VIEW} --size 700x300 --format png -o -").stdout[8:], b""
    while data:
        size = int.from_bytes(data[:4], "big")
        assert zlib.crc32(data[4:8 + size]) == int.from_bytes(data[8 + size:12 + size], "big")
        stream += data[8:8 + size] if data[4:8] == b"IDAT" else b""
        data = data[12 + size:]
    assert len(zlib.decompress(stream)) == (3 * 700 + 1) * 300


def test_jpeg_is_close(cardioid, tmp_path):
    cardioid(f"{VIEW} --size 301x200 -o a.jpg")
    cardioid(f"{VIEW} --size 301x200 -o a.png")
    assert abs(pixels(tmp_path / "a.jpg") - pixels(tmp_path / "a.png")).mean() < 2


def test_pbm_and_membership_show_the_unescaped(cardioid, tmp_path):
    for words in ["-o a.npy", "-o a.pbm", "--coloring membership -o a.png"]:
        cardioid(f"{VIEW} --size 101x99 {words}")
    expected = np.where(np.load(tmp_path / "a.npy") < 0, 0, 255)
    assert np.array_equal(pixels(tmp_path / "a.pbm")[..., 0], expected)
    assert np.array_equal(pixels(tmp_path / "a.png")[..., 1], expected)


@pytest.mark.parametrize("field, dtype", [("count", "<i8"), ("smooth", "<f8"), ("distance", "<f8")])
def test_csv_and_npy_agree(cardioid, tmp_path, field, dtype):
    for name in ["a.npy", "a.csv"]:
        cardioid(f"render --re -2:1 --im -1:0.5 --size 31x4 --iterations 50 --samples 3 --field {field} -o {name}")
    array = np.load(tmp_path / "a.npy")
    header, *rows = csv.reader((tmp_path / "a.csv").open())
    assert (array.dtype.str, array.shape, header) == (dtype, (4, 31), ["re", "im", field])
    assert [row[:2] for row in (rows[0], rows[1], rows[-1])] == [["-2", "0.5"], ["-1.9", "0.5"], ["1", "-1"]]
    assert [float(row[2]) for row in rows] == array.ravel().tolist()


def test_csv_follows_a_rotated_view(cardioid):
    text = cardioid("render --center 0,0 --zoom 4 --size 3x1 --rotate 90 --iterations 9 --format csv -o -").stdout
    assert text == b"re,im,count\n0,-1,-1\n0,0,-1\n0,1,-1\n"


@pytest.mark.parametrize("name", ["png", "jpeg", "tiff", "bmp", "ppm", "pbm", "svg", "npy", "csv", "exr"])
def test_standard_output_and_threads_change_no_byte(cardioid, tmp_path, name):
    cardioid(f"{VIEW} --size 333x211 --threads 1 -o a.{name}")
    piped = cardioid(f"{VIEW} --size 333x211 --threads 5 --format {name} -o -")
    assert piped.stdout == (tmp_path / f"a.{name}").read_bytes()
    assert piped.stderr == b""


def test_figure_holds_the_picture_axes_and_a_title_that_stays_text(cardioid, tmp_path):
    title = "<script>alert(1)</script> & \"ü\""
    cardioid(f"{VIEW} --size 90x61 -o a.svg --title", title)
    cardioid(f"{VIEW} --size 90x61 -o a.png")
    svg = ElementTree.parse(tmp_path / "a.svg")
    texts = {text.text: text for text in svg.iter(f"{SVG}text")}
    assert {title, "Re", "Im", "Iterations to escape", "−1.0"} <= set(texts)
    image = svg.find(f"{SVG}image")
    embedded = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1], validate=True)
    assert np.array_equal(pixels(io.BytesIO(embedded)), pixels(tmp_path / "a.png"))
    width = 4 / 1.5 * 90 / 61
    place = (float(texts["−2.0"].get("x")) - float(image.get("x"))) / float(image.get("width"))
    assert -0.7 + (place - 0.5) * width == pytest.approx(-2, abs=0.005)


def test_a_png_carries_its_scene_even_through_another_program(cardioid, tmp_path):
    look = "--julia -0.8,0.156 --rotate 30 --palette #000,lime,white --shading 0.5"
    cardioid(f"render {look} --size 64x36 -o old.png")
    cardioid(f"render {look} --size 160x90 -o direct.png")
    cardioid("render old.png --size 160x90 -o again.png")
    assert (tmp_path / "again.png").read_bytes() == (tmp_path / "direct.png").read_bytes()

    old, notes = Image.open(tmp_path / "old.png"), PngImagePlugin.PngInfo()
    notes.add_text("cardioid", str(old.text["cardioid"]), zip=True)
    old.save(tmp_path / "resaved.png", pnginfo=notes)
    cardioid("render resaved.png --size 160x90 -o resaved.png")
    assert (tmp_path / "resaved.png").read_bytes() == (tmp_path / "direct.png").read_bytes()


@pytest.mark.parametrize("name, bounds, limit, radius, totals, tolerance", [
    ("rainbow-grid", [(-2, 1, 800), (-1.1, 1, 600)], 80, 2, (118_252, 2_079_373), 0),
    ("heat-map", [(-2.1, 0.6, 541), (-1.3, 1.3, 521)], 100, 5, (61_980, 1_471_132), 2e-4),
])
def test_recipes_give_their_totals(cardioid, tmp_path, name, bounds, limit, radius, totals, tolerance):
    cardioid("render -o a.npy", cardioid.root / "examples" / f"{name}.toml")
    counts = np.load(tmp_path / "a.npy")
    assert ((counts < 0).sum(), counts[counts > 0].sum()) == pytest.approx(totals, rel=tolerance)
    assert (counts != plain_counts(*(np.linspace(*axis) for axis in bounds), limit, radius)).sum() <= 3


def test_every_example_draws_something(cardioid, tmp_path):
    examples = sorted((cardioid.root / "examples").glob("*.toml"))
    assert len(examples) >= 4
    for example in examples:
        cardioid("render --size 96x64 --samples 1 -o a.ppm", example)
        assert len(np.unique(pixels(tmp_path / "a.ppm").reshape(-1, 3), axis=0)) > 15, example


def test_stats_count_as_a_plain_loop_would(cardioid, tmp_path):
    report = cardioid(f"{VIEW} --size 301x201 --stats -o a.npy").stderr.decode()
    stats = dict(line.split(": ") for line in report.splitlines())
    counts = np.load(tmp_path / "a.npy")
    assert int(stats["plain iterations"]) == np.where(counts < 0, 200, counts).sum()
    assert int(stats["unescaped"]) == (counts < 0).sum()
