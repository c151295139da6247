"""The real programs, in a folder and on ports of their own."""

import json
import os
import re
import socket
import subprocess
import time
import urllib.request
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VITALS_BUILD", SOURCE / "build"))
BIN = BUILD / "bin"
SANITIZED = BUILD.name in ("build-address", "build-thread")

# Sensors that reach their state within seconds.
SLEEPER = "{id: radar-1, bed: bed-1, scene: {seed: 1, speed: 8}}"
APNEA = (
    "{id: belt, bed: bed.2, scene: {kind: chest, speed: 20, events: [{type: apnea, start_s: 60}]}}"
)
EMPTY = "{id: radar-3, bed: empty, scene: {name: empty, speed: 3}}"
UNPLUGGED = "{id: radar-4, bed: unplugged, x4m03: {device: no-such-port}}"


def sensors(*entries):
    return f"sensors: [{', '.join(entries)}]\n"


def eventually(find, every_s=0.1):
    """What `find` returns, once that is true."""
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(every_s)
    return found


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=500, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def holds(now, then):
    """Later versions may add fields."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def write_secret(path, content):
    path.write_bytes(content)
    path.chmod(0o600)


class Program:
    def __init__(self, log, command, variables):
        self.log = log
        with open(log, "w") as file:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=file, stderr=file, cwd=log.parent,
                env={**os.environ, **variables},
            )

    def output(self):
        return self.log.read_text()

    def prints(self, pattern):
        def find():
            has_ended = self.process.poll() is not None
            found = re.search(pattern, self.output())
            assert found or not has_ended, self.output()
            return found

        return eventually(find)

    def signal(self, number):
        self.process.send_signal(number)

    def stop(self):
        self.process.terminate()
        return self.process.wait(120)


class Room:
    def __init__(self, folder):
        self.folder = folder
        self.programs = []
        self.bin = BIN

    def start(self, *command, **variables):
        log = self.folder / f"{len(self.programs)}-{Path(command[0]).name}.log"
        self.programs.append(Program(log, command, variables))
        return self.programs[-1]

    def configure(self, settings, grpc=""):
        path = self.folder / "vitalsd.yaml"
        path.write_text(
            f"state_dir: state\nmetrics: {{listen: '127.0.0.1:0'}}\n{settings}\n"
            f"grpc:\n  listen: '127.0.0.1:0'\n{grpc}"
        )
        return path

    def refusal_of(self, settings):
        """What `vitalsd --check` says is wrong with them."""
        config = self.configure(settings)
        return run(self.bin / "vitalsd", "--config", config, "--check", status=1).stderr

    def start_daemon(self, settings, grpc="", **variables):
        config = self.configure(settings, grpc)
        self.daemon = self.start(self.bin / "vitalsd", "--config", config, **variables)
        ready = self.daemon.prints(r"gRPC on (\S+) .*metrics on (\S+)\n")
        self.server, self.metrics_url = ready.groups()
        return self.daemon

    def ctl(self, *arguments, status=0):
        return run(self.bin / "vitalsctl", "--server", self.server, *arguments, status=status)

    def ctl_json(self, *arguments):
        return [json.loads(line) for line in self.ctl("--json", *arguments).stdout.splitlines()]

    def metrics(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return direct.open(self.metrics_url).read().decode()

    def make_credentials(self, name):
        """Returns their folder, and the YAML that vitalsctl prints for the daemon."""
        folder = self.folder / name
        return folder, run(BIN / "vitalsctl", "credentials", folder, "--host", "localhost").stdout

    def close(self):
        for program in self.programs:
            program.process.kill()
            program.process.communicate()
            print(f"--- {program.log.name}\n{program.output()[-3000:]}")
