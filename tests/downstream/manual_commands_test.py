"""Runs the commands of each page of the manual in order, as a reader would.

Each page gets a folder and a daemon of its own. The manual's addresses, devices and absolute paths
are replaced by those of the test, and a command that names any other is refused and not run.
"""

import os
import re
import shutil
import subprocess

import manual_files
import pytest
from enrolled_site import fetch_json
from harness import BIN, SOURCE, eventually, free_port
from manual import PAGES, blocks_of, calls_in, name_of, shell_blocks_of, words_of

PROGRAMS = ("vitalsd", "vitalsctl", "vitals-ward", "vitals-sim", "curl", "jq", "promtool")
ADDRESS_OPTIONS = ("--server", "--to-server", "--daemon", "--listen", "--host")
ANY_PORT = "127.0.0.1:0"
DAEMON_IS_READY = r"ready: gRPC on (\S+)"
STATION_IS_READY = r"ready: nurse station on http://(\S+)/"

# Commands that run until they are stopped, and what each prints once it works.
LASTING = {
    r"vitalsd (?!.*--check)": DAEMON_IS_READY,
    r"vitals-ward(?!.*--(check|hash-password))": STATION_IS_READY,
    r"vitals-sim (?!scenes)": r" on /",
    r"vitalsctl watch(?!.*--count)": r"bed-1",
}


class Reader:
    """Someone who follows one page. `room` is a harness.Room."""

    def __init__(self, room, page):
        self.room, self.page, self.folder = room, page, room.folder
        self.station = None
        self.rooms_started = set()
        for name in ("tmp", "etc/vitalsd", "build", "deploy"):
            (self.folder / name).mkdir(parents=True)
        (self.folder / "build/bin").symlink_to(BIN)
        shutil.copytree(SOURCE / "deploy/prometheus", self.folder / "deploy/prometheus")
        (self.folder / ".curlrc").write_text("fail-with-body\nnoproxy = *\n")
        room.start_daemon(f"sensors: [{{id: radar-1, bed: bed-1, {self.source()}}}]")
        eventually(lambda: "SENSOR_STATE_ONLINE" in room.ctl("--json", "status").stdout)

    def source(self):
        commands = "".join(block.text for block in shell_blocks_of(self.page))
        if "set radar-1 x4m03" in commands:
            return f"x4m03: {{device: {self.emulated_radar()}}}"
        if "vitalsctl evidence" in commands:
            return "scene: {name: apnea, speed: 30}"
        speed = 20 if "vitalsctl commission" in commands else 1
        return f"scene: {{distance_m: 1.6, speed: {speed}}}"

    def emulated_radar(self):
        link = self.folder / f"radar-{len(self.room.programs)}"
        self.room.start(BIN / "vitals-sim", "x4m03", "--link", link).prints("X4M03 on")
        return link

    def write_daemon_file(self, path, settings):
        settings = settings.replace("/dev/ttyACM0", str(self.emulated_radar()))
        path.write_text("state_dir: state\n" + re.sub(r"(?m)^state_dir:.*\n", "", settings))

    def start_station(self):
        """It shows a test alarm, so that there is an alert 1 to answer."""
        self.room.ctl("test-alarm", "bed-1")
        station = self.room.start(BIN / "vitals-ward", "--daemon", self.room.server,
                                  "--listen", ANY_PORT, "--state-dir", self.folder / "station")
        self.station = station.prints(STATION_IS_READY)[1]
        eventually(lambda: fetch_json(f"http://{self.station}/api/beds").get("alerts"))

    def start_enrolled_rooms(self):
        """In place of copying each room's folder to its machine."""
        for enrolled in set((self.folder / "site/rooms").iterdir()) - self.rooms_started:
            config = shutil.copytree(enrolled, self.folder / enrolled.name) / "vitalsd.yaml"
            self.write_daemon_file(config, config.read_text())
            self.room.start(BIN / "vitalsd", "--config", config).prints(DAEMON_IS_READY)
            self.rooms_started.add(enrolled)

    def prepare_for(self, command):
        manual_files.provide(self.folder, words_of(command))
        if "--config vitalsd.yaml" in command:
            ports = "".join(f"{key}: {{listen: '{ANY_PORT}'}}\n" for key in ("grpc", "metrics"))
            self.room.daemon.stop()
            self.write_daemon_file(self.folder / "vitalsd.yaml",
                                   blocks_of(self.page, "yaml")[0].text + ports)
        if ":8470" in command and not self.station:
            self.start_station()
        if "--site site" in command and " enrol " not in command:
            self.start_enrolled_rooms()
        if "vitalsctl evidence" in command:
            eventually(lambda: self.room.ctl_json("evidence", "1"))

    def localised(self, text):
        text = re.sub(r"(?<=\s)/(tmp|etc/vitalsd)/", lambda found: f"{self.folder}{found[0]}", text)
        text = re.sub(r"[\w-]+\.example\.org", "127.0.0.1", text)
        # A second daemon is the first one under another name.
        own = {"50051": self.room.server, "8470": self.station,
               "50052": self.room.server.replace("127.0.0.1", "localhost")}
        return re.sub(r"127\.0\.0\.1:(50051|50052|8470)\b", lambda found: own[found[1]], text)

    def with_own_ports(self, command):
        if " enrol " in command:
            return f"{command} --port {free_port()} --metrics-port {free_port()}"
        if ready_pattern_of(command) != STATION_IS_READY:
            return command
        daemon = "" if "--daemon" in command else f" --daemon {self.room.server}"
        return f"{command}{daemon} --listen {ANY_PORT}"

    def refuse_if_foreign(self, command):
        port = self.room.server.split(":")[1]
        own = ("127.0.0.1", ANY_PORT, self.room.server, f"localhost:{port}", self.station)
        hint = f"is not the test's own; mark its block with <!-- not run: REASON -->: {command}"
        assert not re.search(r"[$`~(]", re.sub(r"'[^']*'", "", command)), f"an expansion {hint}"
        for program, *arguments in calls_in(command):
            assert program.removeprefix("build/bin/") in PROGRAMS, f"{program} {hint}"
            option = None
            for word in arguments:
                if word.startswith("--"):
                    option, _, word = word.partition("=")
                path = word.removeprefix(f"{self.folder}/")
                assert word == "/dev/null" or not re.search(r"(^|=)/|\.\.", path), f"{word} {hint}"
                is_address = option in ADDRESS_OPTIONS or "://" in word or (
                    program == "curl" and option != "--json" and word != "-s")
                address = re.sub(r"^\w+=|^\w+://|/.*", "", word)
                assert not (word and is_address) or address in own, f"{word} {hint}"
                if word and option != "--daemon":
                    option = None

    def follow(self, command, shown=""):
        command = re.sub(r"\s+#.*|\s*&\s*(#.*)?$", "", command)
        self.prepare_for(command)
        command = self.with_own_ports(self.localised(command))
        self.refuse_if_foreign(command)
        variables = {"PATH": f"{BIN}:{os.environ['PATH']}", "HOME": str(self.folder),
                     "STATE_DIRECTORY": str(self.folder / "station"),
                     "VITALS_SERVER": self.room.server}
        if pattern := ready_pattern_of(command):
            program = self.room.start("bash", "-c", f"exec {command}", **variables)
            found = program.prints(pattern)
            if pattern == DAEMON_IS_READY:
                self.room.server = found[1]
            return compare(program.output(), self.localised(shown))
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder,
                              env={**os.environ, **variables}, input="a long password\n",
                              capture_output=True, text=True, timeout=300)
        said = f"{command}\n{done.stdout[-2000:]}{done.stderr}"
        if re.match(r"vitals(d|ctl): ", shown):
            assert done.returncode != 0 and done.stderr == shown, said
        elif " doctor" in command:  # its verdict depends on the machine
            assert "Failed: " in done.stdout, said
        else:
            assert done.returncode == 0, said
            compare(done.stdout, shown)


def ready_pattern_of(command):
    command = command.removeprefix("build/bin/")
    return next((ready for start, ready in LASTING.items() if re.match(start, command)), None)


def compare(output, shown):
    """Only the first line, since the others hold measurements."""
    if shown:
        assert output.splitlines()[0].split() == shown.splitlines()[0].split(), output


def follow_page(room, page):
    reader = Reader(room, page)
    for block in shell_blocks_of(page):
        for command, shown in block.commands() if block.is_run else []:
            reader.follow(command, shown)


@pytest.mark.parametrize("page", [
    page for page in PAGES if any(block.is_run for block in shell_blocks_of(page))], ids=name_of)
def test_the_commands_work(room, page):
    follow_page(room, page)


def page_with(room, text):
    page = room.folder / "page.md"
    page.write_text(text)
    return page


@pytest.mark.parametrize("command, cause", [
    ("vitalsctl admit no-such-bed", "no-such-bed"),
    ("vitalsctl status --colour", "--colour"),
    ("vitalsctl analyze lost.csv | jq .", "lost.csv"),
    ("curl -s http://127.0.0.1:8470/api/no-such-route", "no-such-route"),
    ("true", "true is not the test's own"),
])
def test_a_wrong_command_fails_its_page(room, command, cause):
    with pytest.raises(AssertionError, match=cause):
        follow_page(room, page_with(room, f"```sh\n{command}\n```\n"))


def test_a_marked_block_is_not_run(room):
    follow_page(room, page_with(room, "<!-- not run: a reason -->\n```sh\nfalse\n```\n"))


def test_what_is_not_the_tests_own_is_refused(room):
    reader = Reader(room, page_with(room, ""))
    for command in ("vitalsctl --server 127.0.0.1:1 status", "vitalsctl --server=other:1 status",
                    "vitals-ward --daemon A=127.0.0.1:0 B=other:1", "curl -s other/api/beds",
                    "vitalsctl backup /srv/file", "vitalsctl status > ../file",
                    "vitalsctl backup $HOME/file", "vitalsctl status && rm file"):
        with pytest.raises(AssertionError, match="is not the test's own"):
            reader.refuse_if_foreign(command)
