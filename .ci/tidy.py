#!/usr/bin/python3 -B
"""Runs clang-tidy on every source, a target at a time. usage: .ci/tidy.py [TARGET...]"""

import re
import sys
from pathlib import Path

from units import Target, Unit, on_every_core, read_targets, run

TIDY = ["clang-tidy-19", "--quiet", "--extra-arg=-fno-caret-diagnostics"]
USING_DECLARATION = re.compile(r"\busing\s+(?!namespace\b|enum\b)[^=;]+;")
NOT_CODE = re.compile(r"""//.*|/\*(?s:.*?)\*/|R"(\w*)\((?s:.*?)\)\1"|'\\?.'|"(?:\\.|[^"\\])*["]""")


def check_together(target: Target) -> bool:
    # The build has them in the other order, so a file that leans on one before it fails here.
    unit = Unit(f"tidy/{target.name}", target.files[::-1])
    # local_names.py looks for shadowing, in the order that the build has.
    quiet = ["-Wno-shadow"] if len(target.files) > 1 else []
    result = run([*TIDY, unit.path, "--", *target.flags, *quiet])
    print(unit.with_real_places(result.stdout), end="", flush=True)
    return result.returncode == 0


def may_have_idle_using(file: Path) -> bool:
    """Whether a using-declaration brings in a name that the code after it does not have bare."""
    code = NOT_CODE.sub(" ", file.read_text())
    for using in USING_DECLARATION.finditer(code):
        rest = USING_DECLARATION.sub(" ", code[using.end():])
        for name in re.findall(r"::([^:,;]+)[,;]", using[0]):
            if not re.search(rf"(?<![\w.])(?<!->|::){re.escape(name)}\b", rest):
                return True
    return False


def check_alone(file: Path, target: Target) -> bool:
    """In a unit, a use in another file would excuse an unused using-declaration."""
    result = run([*TIDY, "--checks=-*,misc-unused-using-decls", file, "--", *target.flags])
    print(result.stdout, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    targets = read_targets(sys.argv[1:])
    with on_every_core() as pool:
        checks = [pool.submit(check_together, target) for target in targets]
        checks += [
            pool.submit(check_alone, file, target)
            for target in targets
            for file in target.files
            if may_have_idle_using(file)
        ]
    return 0 if all(check.result() for check in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
