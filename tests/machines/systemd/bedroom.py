"""A room's computer, set up as the manual says. Its sensors are outside it, and outlive it."""

import json
import subprocess
import time

from harness import Room, run
from machine import PATIENCE_S, WORK, Machine

BIN = WORK / "bin"
UNITS = ("vitalsd", "vitals-ward")
SETTINGS = "/etc/vitalsd/vitalsd.yaml"
WARD_SETTINGS = "/etc/vitals-ward/ward.yaml"
PASSWORD = "a night shift"

# The patient in bed-1 has an arrest that never ends. The one in bed-2 is well.
SENSORS = """\
sensors:
  - {id: radar, bed: bed-1, x4m03: {device: /dev/ttyS1}}
  - {id: finger, bed: bed-2, ppg_serial: {device: /dev/ttyUSB0}}
  - {id: unplugged-3, bed: bed-3, x4m03: {device: /dev/ttyACM3}}
  - {id: unplugged-4, bed: bed-4, x4m03: {device: /dev/ttyACM4}}
  - {id: unplugged-5, bed: bed-5, x4m03: {device: /dev/ttyACM5}}
"""
SINKS = """\
webhooks: [{name: pager, url: "http://127.0.0.1:9000/"}]
relays: [{serial: {device: /dev/ttyS2}, only: {category: physiological, beds: [bed-3]}}]
"""


def eventually(find, what, every_s=0.5):
    """What `find` returns, once that is true."""
    deadline = time.monotonic() + PATIENCE_S
    while not (found := find()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(every_s)
    return found


class Bedroom:
    def __init__(self, folder):
        self.outside = Room(folder)
        self.outside.start(BIN / "vitals-sim", "x4m03", "--link", "radar", "--event", "arrest:45")
        self.outside.start(BIN / "vitals-sim", "ppg", "--link", "finger")
        ports = folder / "radar", folder / "finger"
        eventually(lambda: all(port.exists() for port in ports), "the emulators")
        self.machine = Machine(folder, *ports)
        self.run = self.machine.run

    def install(self, age):
        """`age` is old or new. An edited file of settings is kept, as by dpkg's default answer."""
        return self.run("DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet"
                        f" -o Dpkg::Options::=--force-confold /srv/{age}/*.deb")

    def set_up(self, settings):
        self.machine.write(SETTINGS, settings)
        password_hash = self.run(f"echo {PASSWORD} | vitals-ward --hash-password").split()[-1]
        self.machine.write(WARD_SETTINGS, (
            "listen: 0.0.0.0:443\ndaemons: [{address: '127.0.0.1:50051'}]\n"
            "tls: {certificate: tls/server.crt, key: tls/server.key}\n"
            f"users: [{{name: nurse, role: operator, password_hash: '{password_hash}'}}]\n"))
        self.run("vitalsctl credentials /etc/vitals-ward/tls --host localhost\n"
                 "chown -R vitals-ward: /etc/vitals-ward/tls\n"
                 "systemctl enable --now vitalsd vitals-ward; sync")
        self.await_daemon()

    def attempt(self, *arguments):
        return subprocess.run([BIN / "vitalsctl", "--server", self.machine.api, "--json",
                               "--timeout", "60s", *arguments], capture_output=True, text=True)

    def ctl(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, f"{arguments}: {done.stderr}"
        return [json.loads(line) for line in done.stdout.splitlines()]

    def await_daemon(self):
        eventually(lambda: self.attempt("beds").returncode == 0, "the daemon")

    def bed(self, name):
        return self.ctl("get", "--bed", name)[0]

    def await_alert(self, kind, bed):
        return eventually(lambda: [alert for alert in self.ctl("alerts", "--bed", bed)
                                   if alert["type"] == f"ALERT_TYPE_{kind}"], kind)[0]

    def await_pulse(self):
        eventually(lambda: "value" in self.bed("bed-2")["vitals"]["heart_rate_bpm"], "a pulse")

    def evidence_of(self, alert, folder):
        folder.mkdir()
        run(BIN / "vitalsctl", "--server", self.machine.api, "evidence", alert["id"], "-o", folder)
        return {file.name: file.read_bytes() for file in folder.iterdir()}

    def station(self, route, body=None):
        """The HTTP status and the body, as a browser that keeps its cookie gets them."""
        post = f"--json '{json.dumps(body)}'" if body else ""
        _, output = self.machine.attempt(
            "curl -s -b /root/cookies -c /root/cookies -w '\\n%{http_code}' "
            f"--cacert /etc/vitals-ward/tls/ca.crt {post} 'https://localhost/api/{route}'")
        text, _, status = output.rpartition("\n")
        return int(status), text

    def sign_in(self):
        login = {"name": "nurse", "password": PASSWORD}
        eventually(lambda: self.station("login", login)[0] == 200, "a login")

    def await_at_station(self, alert):
        """With the login that there already is."""
        def shows():
            status, text = self.station("beds")
            assert status in (0, 200), text
            return status and alert["raise_time"] in text and '"live"' in text

        eventually(shows, "the station")

    def paged(self):
        """The ids of the alerts that the webhook's receiver was called about."""
        lines = self.machine.pager_log.read_text().split("\n")[:-1]
        return {str(json.loads(line)["alert"]["id"]) for line in lines}

    def property_of(self, unit, name):
        return self.run(f"systemctl show --value -p {name} {unit}")

    def close(self):
        try:
            if self.machine.is_on:
                print(self.machine.attempt("journalctl -b -n 60 -u 'vitals*'")[1])
        finally:
            self.machine.cut_power()
            self.machine.disk.close()
            self.outside.close()
