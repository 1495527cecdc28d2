"""Builds the extension with CMake. CARDIOID_PREFIX names an installed library to use, and CMAKE_ARGS adds options."""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
VERSION = re.findall(r"^\s+VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(), re.MULTILINE)[0]


class CMakeBuild(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            sys.exit("Cardioid is built with CMake; docs/python.md lists the packages to install")
        options = ["-DCMAKE_BUILD_TYPE=Release", f"-DPython_EXECUTABLE={sys.executable}"]
        if prefix := os.environ.get("CARDIOID_PREFIX"):
            source, build = ROOT / "python", ROOT / "build-pip-module"
            module = build / "cardioid"
            options += [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCARDIOID_VERSION={VERSION}", "-Ucardioid_DIR"]
        else:
            source, build = ROOT, ROOT / "build-pip-library"
            module = build / "python" / "cardioid"
            options += ["-DCARDIOID_BUILD_PYTHON=ON", "-DCARDIOID_BUILD_CLI=OFF", "-DCARDIOID_INSTALL=OFF"]
        if shutil.which("ninja") and not (build / "CMakeCache.txt").exists():
            options.append("-GNinja")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        subprocess.run(["cmake", "-S", str(source), "-B", str(build), *options], check=True)
        subprocess.run(["cmake", "--build", str(build), "--target", "cardioid_python", "--parallel", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(module / target.name, target)


setup(version=VERSION, ext_modules=[Extension("cardioid._core", [])], cmdclass={"build_ext": CMakeBuild},
      options={"build": {"build_base": "build-pip"}})
