"""Each row of the hazard table names a test, and each test that it names exists."""

import re

import pytest
from harness import BUILD, SOURCE

HEADING = "| Hazard | Guard | Shown by | What remains |\n|---|---|---|---|\n"


@pytest.fixture(scope="module")
def known():
    """Every test, spelt as the table spells it."""
    def found(folder, files, pattern):
        return [(path.name, match) for path in folder.rglob(files)
                if "node_modules" not in path.parts
                for match in re.findall(pattern, path.read_text(), re.MULTILINE)]

    tests = SOURCE / "tests"
    return {
        *(".".join(names)
          for _, names in found(tests, "*.cc", r"^TEST(?:_[FP])?\(\s*(\w+),\s*(\w+)\)")),
        *(f"{file}::{name}" for file, name in found(tests, "*_test.py", r"^def (test_\w+)")),
        *(f"{file}: {title}"
          for file, title in found(tests, "*.test.js", r'^\s*(?:test|it)\(\s*"(.+?)",')),
        *(name for _, name in found(BUILD / "tests", "CTestTestfile.cmake",
                                    r"^add_test\((?:\[=\[)?([\w.]+)")),
    }


def faults_in(page, known):
    rows = [line for line in page.replace(HEADING, "").splitlines() if line.startswith("|")]
    if not rows:
        yield "there is no hazard"
    for row in rows:
        cells = [cell.strip() for cell in row.strip("|").split("|")]
        if len(cells) != 4 or not all(cells):
            yield f"'{cells[0]}' lacks one of the four columns"
            continue
        for cited in cells[2].split("<br>"):
            if not re.fullmatch("`.+`", cited) or cited.strip("`") not in known:
                yield f"'{cells[0]}' names {cited}, which is no test"


def test_each_hazard_names_tests_that_exist(known):
    assert list(faults_in((SOURCE / "docs/hazards.md").read_text(), known)) == []


REAL = ("`Storage.ACrashLosesNeitherThePersonNorTheAlert`", "`ward_benchmark.short`",
        "`hazards_test.py::test_each_hazard_names_tests_that_exist`",
        "`outage.test.js: a hung ward server is an alarm on the page`")


def table_citing(cell):
    return f"{HEADING}| A hazard. | A guard. | {cell} | Nothing. |\n"


def test_every_kind_of_test_can_be_named(known):
    assert list(faults_in(table_citing("<br>".join(REAL)), known)) == []


@pytest.mark.parametrize("cell", [
    "", "None", *(name[:-2] + "`" for name in REAL), f"{REAL[0]}<br>`Storage.Invented`",
    "`Recovery.ACrashLosesNeitherThePersonNorTheAlert`",
    "`adt_test.py::test_each_hazard_names_tests_that_exist`",
])
def test_a_row_that_names_no_test_or_a_wrong_one_is_found(known, cell):
    assert len(list(faults_in(table_citing(cell), known))) == 1


def test_a_page_with_no_table_is_found(known):
    assert list(faults_in("# Hazards\n", known))
