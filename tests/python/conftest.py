import os
import sys
from pathlib import Path

import pytest

PACKAGES = Path(os.environ.get("CARDIOID_BUILD", Path(__file__).resolve().parents[2] / "build")) / "python"
sys.path.insert(0, str(PACKAGES))
os.environ["PYTHONPATH"] = str(PACKAGES)


@pytest.fixture
def cli(cardioid):
    """The program, under a name that leaves `cardioid` to the package."""
    return cardioid
