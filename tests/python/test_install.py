"""pip installs a source archive outside the checkout. It takes the built library, to save minutes of compiling."""
import os
import shutil
import subprocess
import sys


def test_pip_installs_a_package_that_works_and_is_typed(cli, tmp_path):
    def run(*words, cwd=tmp_path, **variables):
        done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True,
                              env={**os.environ, "PYTHONPATH": "", **variables})
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(cli.root, source, ignore=shutil.ignore_patterns(".*", "build", "build-*", "tests", "*.egg-info"))
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_sdist('..')", cwd=source)
    shutil.rmtree(source)
    archive, = tmp_path.glob("cardioid-*.tar.gz")
    listing = run("tar", "-tf", archive)
    assert "/src/engine/plan.cpp\n" in listing and "/include/cardioid/plan.h\n" in listing

    run("cmake", "--install", cli.build, "--prefix", tmp_path / "prefix")
    run(sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir",
        "--target", site, archive, CARDIOID_PREFIX=str(tmp_path / "prefix"))
    shutil.rmtree(tmp_path / "prefix")
    script = "import cardioid as c; print(c.__file__, c.__version__, c.escape(-0.75 + 0.01j, iterations=999, radius=2))"
    path, version, count = run(sys.executable, "-c", script, PYTHONPATH=str(site)).split()
    assert path.startswith(str(site)) and count == "315"
    assert version in cli("--version").stdout.decode() and version in archive.name
    assert (site / "cardioid" / "py.typed").exists() and (site / "cardioid" / "_core.pyi").exists()
    assert "--scheduler" in run(sys.executable, "-m", "cardioid.cluster", "--help", PYTHONPATH=str(site))
