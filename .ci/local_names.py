#!/usr/bin/python3 -B
"""Fails if a file, compiled in one unit with others, would use a name that is local to one of them.

The compiler is silent when such a name is the better overload, or hides one in an outer namespace.
usage: .ci/local_names.py [TARGET...]
"""

import re
import sys

from units import Target, Unit, on_every_core, read_targets, run

LOCAL = 'namedDecl(isExpansionInMainFile(), isInAnonymousNamespace()).bind("local")'
QUERY = [
    "clang-query-19",
    f"-c=match declRefExpr(isExpansionInMainFile(), to({LOCAL}))",
    f"-c=match typeLoc(isExpansionInMainFile(), loc(qualType(hasDeclaration({LOCAL}))))",
]
ERROR = re.compile(r"^\S+: (?:fatal )?error: .*", re.MULTILINE)
PLACE = r"^((.*):\d+:\d+): note:"
MATCH = re.compile(rf'{PLACE} "local" binds(?s:.*?){PLACE} "root" binds', re.MULTILINE)


def check(target: Target) -> bool:
    unit = Unit(f"names/{target.name}", target.files)
    result = run([*QUERY, unit.path, "--", *target.flags])
    output = unit.with_real_places(result.stdout)
    # clang-query succeeds even when the unit does not compile.
    problems = [output] if result.returncode else ERROR.findall(output)
    problems += {
        f"{use}: error: this means the name that is local to {declaration}"
        for declaration, home, use, user in MATCH.findall(output)
        if home != user
    }
    for problem in problems:
        print(problem, flush=True)
    return not problems


def main() -> int:
    targets = [target for target in read_targets(sys.argv[1:]) if len(target.files) > 1]
    with on_every_core() as pool:
        return 0 if all(list(pool.map(check, targets))) else 1


if __name__ == "__main__":
    sys.exit(main())
