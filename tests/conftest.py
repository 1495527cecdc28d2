import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CARDIOID_BUILD", ROOT / "build"))


class Cardioid:
    """Runs the program in an empty folder. `words` is split at spaces; further arguments go as they are."""

    root = ROOT
    build = BUILD
    binary = BUILD / "cardioid"
    sanitized = bool(os.environ.get("CARDIOID_SANITIZE"))

    def __init__(self, folder):
        self.folder = folder

    def command(self, words, *more):
        return [str(self.binary), *words.split(), *map(str, more)]

    def attempt(self, words, *more, **options):
        options.setdefault("stdout", subprocess.PIPE)
        return subprocess.run(self.command(words, *more), cwd=self.folder, stderr=subprocess.PIPE, timeout=240,
                              **options)

    def __call__(self, words, *more, **options):
        done = self.attempt(words, *more, **options)
        assert done.returncode == 0, done.stderr.decode()
        return done

    def refusal(self, words, *more, code=2, **options):
        """The message of a run that must fail with this code and leave the folder as it was."""
        before = self.files()
        done = self.attempt(words, *more, **options)
        assert done.returncode == code, done.stderr.decode()
        assert self.files() == before
        return done.stderr.decode()

    def start(self, words, *more, **options):
        options.setdefault("stderr", subprocess.PIPE)
        return subprocess.Popen(self.command(words, *more), cwd=self.folder, **options)

    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}


@pytest.fixture
def cardioid(tmp_path):
    return Cardioid(tmp_path)
