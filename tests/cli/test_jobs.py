"""Job folders, posters and videos."""
import random
import subprocess
import time

import numpy as np
import pytest
from PIL import Image

POSTER = "render --center 0,1 --zoom 1e30 --size 900x700 --coloring histogram --shading 0.5"
DIVE = "zoom --center 0,1 --zoom 1e3 --size 65x37 --seconds 2 --fps 30"


def pieces(folder):
    return sorted(path for path in (folder / "job" / "pieces").glob("[0-9]*"))


def test_killed_runs_resume_to_the_same_bytes(cardioid, tmp_path):
    cardioid(f"{POSTER} -o direct.png")
    pause = random.Random(1)
    for _ in range(20):
        process = cardioid.start(f"{POSTER} --threads 1 --job job -o a.png")
        time.sleep(pause.uniform(0, 0.04))
        process.kill()
        process.wait()
    cardioid(f"{POSTER} --job job -o a.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "direct.png").read_bytes()


def test_shards_join_and_a_truncated_piece_is_redone(cardioid, tmp_path):
    cardioid(f"{POSTER} -o direct.png")
    shards = [cardioid.start(f"{POSTER} --job job --shard {index}/3 -o a.png") for index in (1, 2, 3)]
    assert [shard.wait(200) for shard in shards] == [0, 0, 0]
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "direct.png").read_bytes()
    kept, cut = pieces(tmp_path)[:2]
    identity = kept.stat().st_ino
    cut.write_bytes(cut.read_bytes()[:50])
    (tmp_path / "a.png").unlink()
    cardioid(f"{POSTER} --job job -o a.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "direct.png").read_bytes()
    assert kept.stat().st_ino == identity
    assert "--job" in cardioid.refusal(f"{POSTER} --zoom 1e31 --job job -o a.png")


def test_a_pyramids_finest_tile_is_the_picture(cardioid, tmp_path):
    cardioid(f"{POSTER} -o a.png")
    cardioid(f"{POSTER} -o a.dzi")
    tile, = (tmp_path / "a_files" / "10").glob("0_0.*")
    corner = np.asarray(Image.open(tile).convert("RGB"), int)
    whole = np.asarray(Image.open(tmp_path / "a.png"), int)
    assert abs(corner - whole[:corner.shape[0], :corner.shape[1]]).mean() < 3
    assert Image.open(next((tmp_path / "a_files" / "0").iterdir())).size == (1, 1)


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.gif"])
def test_two_seconds_at_thirty_are_sixty_frames(cardioid, tmp_path, name):
    cardioid(f"{DIVE} -o {name}")
    probe = "ffprobe -v error -count_frames -show_entries stream=width,height,nb_read_frames -of csv=p=0".split()
    assert subprocess.check_output([*probe, tmp_path / name], text=True).strip() == "65,37,60"


def test_reverse_plays_the_same_frames_backwards(cardioid):
    forwards, backwards = (np.frombuffer(cardioid(f"{DIVE} {more} --format rgb -o -").stdout, np.uint8).reshape(60, -1)
                           for more in ["", "--reverse"])
    assert not np.array_equal(forwards[0], forwards[-1])
    assert np.array_equal(forwards, backwards[::-1])
