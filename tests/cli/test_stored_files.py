"""Files that a release wrote must open, whole, in every later one. Never regenerate these."""
import gzip
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

STORED = Path(__file__).parent.parent / "data" / "stored"


@pytest.mark.parametrize("name", ["scene-1.toml", "picture-1.png"])
def test_every_stored_setting_is_kept(cardioid, name):
    stored = tomllib.loads((STORED / "scene-1.toml").read_text())
    opened = tomllib.loads(cardioid("convert -o -", STORED / name).stdout.decode())
    del stored["version"]
    assert {key: opened[key] for key in stored} == stored


def test_a_stored_picture_is_drawn_the_same_again(cardioid, tmp_path):
    cardioid("render -o again.png", STORED / "picture-1.png")
    again, stored = (np.asarray(Image.open(path), int) for path in [tmp_path / "again.png", STORED / "picture-1.png"])
    assert stored.std() > 20
    assert abs(again - stored).mean() < 0.5


@pytest.mark.parametrize("name, words", [
    ("poster-job-1", "render --format ppm"),
    ("video-job-1", "zoom --format rgb --from-zoom 1e19 --seconds 2 --fps 3 --ease 0.5 --spin 20 --reverse")])
def test_a_stored_job_needs_only_its_missing_piece(cardioid, tmp_path, name, words):
    shutil.copytree(STORED / name, tmp_path / "job")
    resumed = cardioid(f"{words} job/job.toml --job job -o -")
    assert b"Computed 1 of" in resumed.stderr
    got, stored = (np.frombuffer(data, np.uint8).astype(int)
                   for data in (resumed.stdout, gzip.decompress((STORED / f"{name}.out.gz").read_bytes())))
    assert stored.std() > 20
    assert abs(got - stored).mean() < 0.5
