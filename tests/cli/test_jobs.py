"""Job folders: whatever happens on the way, the output has the bytes of an unbroken run."""
import random
import resource
import shlex
import subprocess
import time

import pytest

JOBS = {
    "poster": ("render --center 0,1 --zoom 1e30 --size 1200x1100 --coloring histogram --shading 0.5", "png"),
    "numbers": ("render --center 0,1 --zoom 1e30 --size 300x1100 --field smooth", "npy"),
    "video": ("zoom --center 0,1 --zoom 1e30 --size 160x90 --samples 2 --seconds 1 --spin 30", "mp4"),
}


class Job:
    def __init__(self, cardioid, words, extension):
        self.cardioid = cardioid
        self.output = cardioid.folder / f"out.{extension}"
        self.words = f"{words} --job job -o {self.output.name}"
        cardioid(f"{words} -o {self.output.name}")
        self.unbroken = self.output.read_bytes()
        self.output.unlink()

    def pieces(self):
        return sorted((self.cardioid.folder / "job" / "pieces").glob("[0-9]*"))

    def finish(self):
        """Runs to the end, and returns how many pieces that took."""
        report = dict(line.split(": ", 1) for line in self.cardioid(self.words, "--stats").stderr.decode().splitlines())
        assert self.output.read_bytes() == self.unbroken
        return int(report["pieces computed"])


@pytest.fixture(params=JOBS)
def job(cardioid, request):
    return Job(cardioid, *JOBS[request.param])


def test_twenty_kills_lose_no_finished_piece(cardioid, job):
    if cardioid.sanitized:
        pytest.skip("a killed program makes no report, and the other tests resume jobs")
    chance = random.Random(1)
    counts = []
    for turn in range(20):
        before = len(job.pieces())
        process = cardioid.start(job.words, "--threads", 1)
        # The first few die while starting or planning, and the rest at some moment after a new piece.
        while turn >= 3 and len(job.pieces()) == before and process.poll() is None:
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.003 if turn >= 3 else 0.02))
        process.kill()
        process.communicate()
        counts.append(len(job.pieces()))
        assert not job.output.exists() or job.output.read_bytes() == job.unbroken
    assert counts == sorted(counts) and len(set(counts)) > 2
    assert job.finish() == len(job.pieces()) - counts[-1]


def test_three_shards_at_once(cardioid, job):
    shards = [cardioid.start(job.words, "--shard", f"{index}/3") for index in (1, 2, 3)]
    assert [shard.wait(200) for shard in shards] == [0, 0, 0]
    assert job.output.read_bytes() == job.unbroken


def test_only_the_last_shard_writes_the_output(cardioid, job):
    assert b"left to other shards" in cardioid(job.words, "--shard", "2/2").stderr
    assert not job.output.exists()
    cardioid(job.words, "--shard", "1/2")
    assert job.output.read_bytes() == job.unbroken


def test_damaged_pieces_and_a_damaged_plan_are_redone(cardioid, job):
    job.finish()
    cut, flipped, misplaced, other = job.pieces()[:4]
    cut.write_bytes(cut.read_bytes()[:-1])
    spoilt = bytearray(flipped.read_bytes())
    spoilt[len(spoilt) // 2] ^= 1
    flipped.write_bytes(spoilt)
    misplaced.write_bytes(other.read_bytes())
    assert job.finish() == 3
    (cardioid.folder / "job" / "plan").write_bytes(b"cardioid job 1\nbroken")
    assert job.finish() == 0


def test_a_write_that_fails_keeps_the_pieces(cardioid, job):
    cardioid(job.words, "--shard", "1/2")
    kept = job.pieces()
    done = cardioid.attempt(job.words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)))
    assert done.returncode != 0 and not job.output.exists()
    assert job.finish() <= len(kept)


def test_a_disk_that_fills(cardioid, job):
    """On a small file system of its own, which grows after the failure."""
    # With more threads, a later piece could take the room before the first.
    command = shlex.join(cardioid.command(job.words, "--threads", 1))
    script = f"""mount -t tmpfs -o size=160k small disk && cd disk || exit 77
                 {command}; [ $? = 1 ] && [ ! -e {job.output.name} ] && [ -e job/pieces/0000000 ] || exit 1
                 mount -o remount,size=200m . && {command} && cp {job.output.name} .."""
    (cardioid.folder / "disk").mkdir()
    done = subprocess.run(["unshare", "--map-root-user", "--mount", "sh", "-c", script], cwd=cardioid.folder,
                          stderr=subprocess.PIPE, text=True)
    if done.returncode == 77 or done.stderr.startswith("unshare:"):
        pytest.skip("this machine allows no private mounts")
    assert done.returncode == 0, done.stderr
    assert "No space left on device; finished pieces are kept" in done.stderr
    assert job.output.read_bytes() == job.unbroken


def test_another_jobs_folder_and_other_folders_are_refused(cardioid):
    small = "--center 0,1 --zoom 1e30 --size 40x30"
    cardioid(f"render {small} --job job -o a.png")
    (cardioid.folder / "own").mkdir()
    (cardioid.folder / "own" / "notes.txt").write_text("mine")
    for words, reason in [(f"render {small} --palette ember --job job -o a.png", "palette differs"),
                          (f"render {small} --job job -o a.npy", "field differs"),
                          (f"zoom {small} --job job -o a.rgb", "command differs"),
                          (f"render {small} --job own -o a.png", "not a job's"),
                          (f"render {small} --job job --shard 3/2 -o a.png", "--shard"),
                          (f"render {small} --shard 1/2 -o a.png", "--job")]:
        assert reason in cardioid.refusal(words)
    assert b"Computed 0 of" in cardioid(f"render {small} --job job -o a.tif").stderr


def test_a_long_render_says_how_to_make_it_resumable(cardioid):
    process = cardioid.start("render --center -0.7453,0.1127 --zoom 420 --size 20000x1000000 --format ppm -o /dev/null")
    try:
        assert b"--job DIR" in process.stderr.readline()
    finally:
        process.kill()
        process.communicate()
