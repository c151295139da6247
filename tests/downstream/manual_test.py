"""The manual's links, examples and names are right. manual_commands_test.py runs its commands."""

import ast
import functools
import json
import re

import manual_files
import nurse_page
import pytest
from harness import BIN, SOURCE, run, write_secret
from manual import PAGES, blocks_of, calls_in, name_of, prose_of, shell_blocks_of

DOCS = SOURCE / "docs"
each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)


def links_of(page):
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\(([^)\s]+)\)", prose_of(page))
    parts = [target.partition("#") for target in targets if "://" not in target]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def anchors_of(page):
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.+)", prose_of(page), re.M)}


@each_page
def test_links_lead_somewhere(page):
    assert [f"{file}#{anchor}" for file, anchor in links_of(page)
            if not file.exists() or (anchor and anchor not in anchors_of(file))] == []


def test_the_readme_leads_to_every_page_and_picture():
    reached, waiting = set(), [SOURCE / "README.md"]
    while waiting:
        file = waiting.pop()
        if file not in reached and file in PAGES:
            waiting += [target for target, _ in links_of(file)]
        reached.add(file)
    assert set(DOCS.iterdir()) - reached == set()


@functools.cache
def help_of(program, *subcommand):
    return run(BIN / program, *subcommand, "--help").stdout


def unknown_words(program, arguments):
    """The options and the subcommand that this call uses, but the program does not have."""
    usage = help_of(program)
    subcommands = re.findall(r"^  ([a-z][\w-]*)", usage.partition("Subcommands:")[2], re.M)
    wrong, is_value = [], False
    for word in arguments if subcommands else []:
        if word in subcommands and not is_value:
            usage += help_of(program, word)
            break
        if not is_value and re.fullmatch(r"[a-z][\w-]*", word):
            wrong.append(word)
        is_value = bool(re.search(rf"^  {re.escape(word)} [A-Z]", usage, re.M))
    options = re.findall(r"(?<![\w-])--[a-z][\w-]*", " ".join(arguments))
    return wrong + [option for option in options if not re.search(rf"{option}(?![\w-])", usage)]


def faults_of_call(words):
    while len(words) > 1 and (words[0] in ("sudo", "time") or "=" in words[0]):
        words = words[3:] if words[1] == "-u" else words[1:]
    program = words[0].removeprefix("build/bin/")
    if program in ("vitalsd", "vitalsctl", "vitals-ward", "vitals-sim"):
        return unknown_words(program, words[1:])
    if program.startswith("build/tests/bin/"):
        source = program.removeprefix("build/tests/bin/") + ".cc"
        return [] if any((SOURCE / "tests").glob(f"*/{source}")) else [program]
    is_script = re.fullmatch(r"(deploy|tests|clients|\.ci)/[\w./-]+", program)
    return [program] if is_script and not (SOURCE / program).exists() else []


@each_page
def test_commands_that_are_not_run_are_at_least_well_formed(page):
    commands = [command for block in shell_blocks_of(page) for command, _ in block.commands()]
    run("bash", "-n", input="\n".join(commands))
    commands += [span.replace("\n", " ") for span in re.findall(r"`([^`]+)`", prose_of(page))
                 if re.match(r"sudo |vitals[\w-]+ |(build|deploy|tests|clients|\.ci)/", span)]
    assert [(command, fault) for command in commands for call in calls_in(command)
            for fault in faults_of_call(call)] == []


def test_an_unknown_subcommand_option_or_script_is_found():
    assert faults_of_call("sudo vitalsctl --site status stats".split()) == ["stats"]
    assert faults_of_call("vitalsctl ack 1 --for 2m".split()) == ["--for"]
    assert faults_of_call("deploy/no-such.sh".split()) == ["deploy/no-such.sh"]


def provide_secrets(folder, example):
    """Makes the certificates, keys and secrets that an example names."""
    made = folder / "made"
    run(BIN / "vitalsctl", "credentials", made, "--host", "localhost")
    for name in re.findall(r"[\w/-]+\.(?:crt|key|token|password)\b", example):
        like = "admin.token" if name.endswith(("token", "password")) else (
            "ca.crt" if name.endswith("ca.crt") else "server" + name[-4:])
        (folder / name).parent.mkdir(exist_ok=True)
        write_secret(folder / name, (made / like).read_bytes())


def checker_of(example):
    if example.startswith("scrape_configs:"):
        return "promtool", "check", "config"
    if example.startswith("- "):
        return BIN / "vitals-ward", "--check", "--site"
    is_wards = re.search(r"^(users|daemons|site):", example, re.M)
    return BIN / ("vitals-ward" if is_wards else "vitalsd"), "--check", "--config"


@pytest.mark.parametrize("example", [
    pytest.param(block.text, id=f"{page.name}-{number}")
    for page in PAGES for number, block in enumerate(blocks_of(page, "yaml"), 1)])
def test_its_program_accepts_each_yaml_example(tmp_path, example):
    provide_secrets(tmp_path, example)
    manual_files.provide(tmp_path, re.findall(r"[\w.]+", example))
    if "$y$..." in example:
        hashed = run(BIN / "vitals-ward", "--hash-password", input="a long password\n").stdout
        example = example.replace("$y$...", hashed.strip())
    (tmp_path / "example.yaml").write_text(example)
    run(*checker_of(example), tmp_path / "example.yaml")


@each_page
def test_json_and_python_examples_parse(page):
    for block in blocks_of(page, "json", "python"):
        (json.loads if block.language == "json" else ast.parse)(block.text)


def test_the_glossary_defines_each_word_once():
    words = re.findall(r"^\| ([^|`]+) \|", prose_of(DOCS / "glossary.md").split("## Why")[0], re.M)
    assert [word for word in words if words.count(word) > 1 and word != "Word"] == []


def alerts_in_the_code():
    """The type and the title of each, but for those of the vitals' limits."""
    table = (SOURCE / "pipeline/beds/alert_table.cc").read_text()
    alerts = re.findall(r'\.type = "(\w+)",\s+\.title = "(.+)"', table)
    assert len(alerts) > 20
    return alerts


def test_every_alert_is_listed_with_its_title():
    page = (DOCS / "alerts.md").read_text().lower()
    assert [kind for kind, title in alerts_in_the_code()
            if f"| `{kind}` | {title.lower()} |" not in page] == []


def test_the_nurse_is_told_what_to_do_on_every_alert_of_a_bed():
    for_support = ("storage_failure", "configuration_failure", "certificate_expiry",
                   "delivery_failure", "admission_waiting")
    page = nurse_page.PAGE.read_text().lower()
    assert [title for kind, title in alerts_in_the_code()
            if kind not in for_support and title.lower() not in page] == []


def test_the_default_limits_and_delays_are_the_daemons(room):
    profiles = ("adult", "child", "infant")
    sensors = [{"id": name, "bed": name, "scene": {"kind": "chest"}} for name in profiles]
    beds = [{"id": name, "profile": name} for name in profiles]
    room.start_daemon(f"sensors: {json.dumps(sensors)}\nbeds: {json.dumps(beds)}")
    rules = {name: room.ctl_json("get", "--bed", name)[0]["effective_alerts"] for name in profiles}
    page = (DOCS / "limits.md").read_text()
    table = page.split("## The other rules")[1].split("\n## ")[0]
    delays = {key: int(delay) for keys, delay in re.findall(r"^\| (`.+?`) \| (\d+)", table, re.M)
              for key in re.findall(r"\w+", keys)}
    vitals = [key for key, rule in rules["adult"].items() if "critical_delay_s" in rule]
    for key in rules["adult"].keys() - vitals:
        assert delays[key] == rules["adult"][key]["delay_s"], key
    for vital in vitals:
        rows = page.split(f"| `{vital}` ")[1].splitlines()
        for profile, line in zip(profiles, rows):
            rule = {re.sub("_(bpm|percent)", "", key): value
                    for key, value in rules[profile][vital].items()}
            keys = ["low", "high", "delay_s", "critical_low", "critical_high", "critical_delay_s",
                    "hysteresis"]
            numbers = [rule[key] for key in keys if not (vital == "spo2" and "high" in key)]
            assert profile in line and list(map(int, re.findall(r"\d+", line))) == numbers


def test_the_nurses_page_prints_on_one_sheet(tmp_path):
    assert nurse_page.count_pages(nurse_page.printed(tmp_path)) == 1


def test_the_nurses_pdf_is_up_to_date():
    pdf = nurse_page.PDF.read_bytes()
    assert pdf.endswith(nurse_page.stamp()), "run tests/downstream/nurse_page.py"
    assert nurse_page.count_pages(pdf) == 1
