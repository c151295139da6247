"""Joins the files of each target into one, so that Clang's tools read its headers once."""

import bisect
import json
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"


@dataclass
class Target:
    name: str
    flags: list[str]
    files: list[Path]


def read_targets(wanted: Sequence[str]) -> list[Target]:
    """Those that are named, or else all, largest first. Exits if a source is in none."""
    targets: dict[str, Target] = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        _, *flags, _, output, _, _ = shlex.split(entry["command"])  # ... -o OUTPUT -c FILE
        name = Path(output).parts[1].removesuffix(".files.dir")
        target = targets.setdefault(name, Target(name, flags, []))
        target.files.append(Path(entry["file"]).resolve())

    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.cc"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    sources = {ROOT / name for name in names}
    if strays := sources - {file for target in targets.values() for file in target.files}:
        raise SystemExit("\n".join(f"{file}: no target compiles it" for file in sorted(strays)))
    if unknown := set(wanted) - set(targets):
        raise SystemExit(f"No such target: {', '.join(sorted(unknown))}")
    chosen = [targets[name] for name in wanted or targets]
    return sorted(chosen, key=lambda target: -len(target.files))


class Unit:
    """The text of some files, end to end. Some checks would skip them if they were included."""

    def __init__(self, name: str, files: Sequence[Path]) -> None:
        self.path = BUILD / "lint" / f"{name}.cc"
        self._files = files
        self._lines_before: list[int] = []
        text = ""
        for file in files:
            self._lines_before.append(text.count("\n"))
            # At an #undef, readability-duplicate-include forgets what has been included.
            text += file.read_text() + "\n#undef VITALS_END_OF_FILE\n"
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(text)

    def with_real_places(self, output: str) -> str:
        """Turns each FILE:LINE in the unit into one in the file that the line came from."""
        def real_place(match: re.Match[str]) -> str:
            line = int(match[1])
            index = bisect.bisect_left(self._lines_before, line) - 1
            return f"{self._files[index]}:{line - self._lines_before[index]}"

        output = re.sub(r"(?m)^ *\d+(?= \|)", lambda margin: " " * len(margin[0]), output)
        return re.sub(rf"{re.escape(str(self.path))}:(\d+)", real_place, output)


def run(command: Sequence[str | Path]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def on_every_core() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(len(os.sched_getaffinity(0)))
