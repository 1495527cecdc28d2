"""Each stated limit refuses before any work, in an address space too small for what was asked."""
import resource

import pytest

DIVE = "zoom --center 0,1 --zoom 1e9 -o a.rgb"


def small_address_space():
    resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
    # Work that starts anyway is killed, which is no refusal.
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


@pytest.fixture
def confined(cardioid):
    if cardioid.sanitized:
        pytest.skip("sanitizers reserve far more address space")
    return lambda words, *more, code=2: cardioid.refusal(words, *more, code=code, preexec_fn=small_address_space)


@pytest.mark.parametrize("words, message", [
    ("render --size 1000001x1 -o a.png", "1000000"),
    ("render --size 65501x65500 -o a.jpg", "65500"),
    ("render --size 40000x40000 -o a.bmp", "4 GB"),
    ("render --size 1000000x9 --samples 2 -o a.exr", "fewer"),
    ("render --iterations 1000000000000001 -o a.png", "1000000000000000"),
    ("render --zoom 1.1e1000000 -o a.png", "1e1000000"),
    ("render --samples 17 -o a.png", "16"),
    ("render --power 65 -o a.png", "64"),
    ("render --threads 1025 -o a.png", "1024"),
    (f"render --formula z{'+z' * 2048} -o a.png", "4096"),
    (f"render --formula {'(' * 201}z{')' * 201} -o a.png", "200"),
    ("render --polynomial z^65-1 -o a.png", "64"),
    ("render /dev/zero -o a.png", "16 MB"),
    ("render --palette /dev/zero -o a.png", "16 MB"),
    ("render --job job --shard 1/1000001 -o a.png", "1000000"),
    ("points /dev/zero -o a.csv", "16 MB"),
    ("verify --pixels 1e12", "--pixels"),
    (f"{DIVE} --size 8000x6001", "10000"),
    (f"{DIVE} --seconds 1e6 --fps 11", "10000000"),
], ids=lambda value: value[:40])
def test_a_stated_limit(confined, words, message):
    assert message in confined(words)


@pytest.mark.parametrize("words", [f"{DIVE} --size 7680x4320", "gasket --max-curvature 1e9 -o a.csv",
                                   "points in.csv --pixels --size 50000x50000 -o a.png"])
def test_work_that_cannot_fit_says_so(cardioid, confined, words):
    (cardioid.folder / "in.csv").write_text("x,y\n1,1\n")
    assert "not enough memory for" in confined(words, "--threads", 2, code=1)
