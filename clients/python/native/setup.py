"""Builds the module with the project's CMake files, so it needs the whole repository around it."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parents[3]
HINT = ("vitalsd-native is built from C++. Install what it needs with"
        " `tests/run.sh --install-only`, or see docs/clients.md.")


def cmake(*arguments: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\n{HINT}") from error


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            # One that is already configured, as tests/run.sh leaves it, saves minutes.
            folder = Path(os.environ.get("VITALS_BUILD_DIR") or scratch)
            if not (folder / "CMakeCache.txt").exists():
                cmake("-S", ROOT, "-B", folder, "-G", "Ninja", "-DVITALS_TESTS=OFF",
                      "-DVITALS_PYTHON_MODULE=ON", f"-DPython3_EXECUTABLE={sys.executable}")
            cmake("--build", folder, "--target", extension.name, "--parallel", os.cpu_count() or 1)
            shutil.copy(folder / "python" / module.name, module)


setup(ext_modules=[Extension("vitals_native", [])], cmdclass={"build_ext": BuildWithCMake},
      py_modules=[])
