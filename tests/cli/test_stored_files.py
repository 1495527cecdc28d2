"""Files that a release wrote must open, whole, in every later one. Never regenerate these."""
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
