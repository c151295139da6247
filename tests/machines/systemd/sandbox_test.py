"""What each service can and cannot do, tried from inside its unit."""

import json
import re

import pytest
from bedroom import SETTINGS, UNITS, eventually

# Each of these is open to every user, so only a sandbox can stand in the way.
BAIT = """
mkdir -m 777 /etc/open /usr/open /var/lib/open /srv/open /home/open
mknod -m 666 /dev/open-disk b $(stat -c '%Hr %Lr' /dev/vda)
mknod -m 666 /dev/open-log c 1 11
touch /tmp/open; chmod 666 /tmp/open
install -m 4755 /usr/bin/id /srv/id-as-root
"""
FORBIDDEN = {
    "write in /etc": "touch /etc/open/$USER",
    "write in /usr": "touch /usr/open/$USER",
    "write in /var/lib": "touch /var/lib/open/$USER",
    "write in /srv": "touch /srv/open/$USER",
    "see /home": "ls /home/open",
    "see the machine's /tmp": "cat /tmp/open",
    "read the disk": "head -c 1 /dev/open-disk",
    "open another device": "true >/dev/open-log",
    "see other processes": "cat /proc/1/status",
    "become root": "test $(/srv/id-as-root -u) = 0",
    "make a namespace": "unshare --user true",
    "make a setuid file": "f=$(mktemp) && chmod u+s $f",
}
DEVICES = {f"open {device}": f"true <>/dev/{device}"
           for device in ("ttyS0", "ttyACM0", "gpiochip0", "snd/controlC0", "video0")}
ALLOWED = {
    "vitalsd": {"write its state": "touch /var/lib/vitalsd/probe", "read /srv": "ls /srv/new",
                **DEVICES},
    "vitals-ward": {"write its state": "touch /var/lib/vitals-ward/probe"},
}
OTHERS_FILES = {
    "vitalsd": "/var/lib/vitals-ward /etc/vitals-ward/ward.yaml",
    "vitals-ward": "/var/lib/vitalsd /etc/vitalsd/vitalsd.yaml",
}
CAP_NET_BIND_SERVICE = 1 << 10


def override(room, unit, name, settings):
    room.run(f"mkdir -p /run/systemd/system/{unit}.service.d")
    room.machine.write(f"/run/systemd/system/{unit}.service.d/{name}.conf",
                       f"[Service]\n{settings}\n")
    room.run("systemctl daemon-reload")


def write_probe(room, attempts):
    room.machine.write("/run/probe", "".join(
        f'if ({command}) >/dev/null 2>&1; then echo "{name}"; fi\n'
        for name, command in attempts.items()))


def possible_inside(room, unit, attempts):
    """systemd runs a reload in the service's own control group, with all its restrictions."""
    write_probe(room, attempts)
    override(room, unit, "probe",
             f"ExecReload=\nExecReload=sh -c 'sh /run/probe >/var/lib/{unit}/probe'")
    possible = room.run(f"systemctl reload {unit}; cat /var/lib/{unit}/probe")
    room.run(f"rm /run/systemd/system/{unit}.service.d/probe.conf; systemctl daemon-reload")
    return set(possible.splitlines())


def possible_outside(room, user, attempts):
    write_probe(room, attempts)
    return set(room.run(f"USER={user} setpriv --reuid {user} --regid {user} --clear-groups"
                        " sh /run/probe").splitlines())


@pytest.fixture(scope="module", autouse=True)
def bait_and_devices(room):
    """The devices come while the services run. The USB one calls itself an X4M03."""
    room.run(BAIT)
    room.run("modprobe -a snd-dummy dummy_hcd; modprobe vivid node_types=1\n"
             "modprobe g_serial idVendor=0x03eb idProduct=0x2404; udevadm wait /dev/ttyACM0")
    room.machine.plug_in_gpio_chip()


def test_the_udev_rules_apply(room):
    ignored = "udevadm info --query property --property ID_MM_DEVICE_IGNORE --value"
    assert room.run(f"{ignored} /dev/ttyACM0") == "1"
    assert room.run(f"{ignored} /dev/ttyUSB0") == ""
    assert "user:vitalsd:rw-" in room.run("getfacl /dev/gpiochip0")


@pytest.mark.parametrize("unit", UNITS)
def test_a_service_can_do_only_what_the_manual_says(room, unit):
    assert possible_outside(room, unit, FORBIDDEN) == set(FORBIDDEN)
    others = {f"read {path}": f"test -r {path}" for path in OTHERS_FILES[unit].split()}
    attempts = FORBIDDEN | DEVICES | others | ALLOWED[unit]
    assert possible_inside(room, unit, attempts) == set(ALLOWED[unit])


@pytest.mark.parametrize("unit, capabilities", zip(UNITS, [0, CAP_NET_BIND_SERVICE]))
def test_a_service_has_no_privilege(room, unit, capabilities):
    text = room.run(f"cat /proc/{room.property_of(unit, 'MainPID')}/status")
    status = dict(re.findall(r"(\w+):\s*(.*)", text))
    assert set(status["Uid"].split()) == {room.run(f"id -u {unit}")}
    assert int(status["CapEff"], 16) == int(status["CapBnd"], 16) == capabilities
    assert (status["NoNewPrivs"], status["Seccomp"]) == ("1", "2")


def test_ordinary_work_needs_no_forbidden_system_call(room, apnea, tmp_path):
    # A forbidden call fails without a trace. With this it ends the service.
    for unit in UNITS:
        override(room, unit, "strict", "SystemCallErrorNumber=")
    room.run("systemctl restart vitalsd vitals-ward")
    processes = [room.property_of(unit, "MainPID") for unit in UNITS]

    room.await_pulse()
    room.ctl("admit", "bed-2", "--name", "Test patient")
    room.ctl("limits", "bed-2", "heart_rate.high_bpm=120")
    room.ctl("set", "finger", "min_confidence=0.4")
    room.ctl("devices")
    alarm = room.ctl("test-alarm", "bed-3")[0]
    eventually(lambda: alarm["id"] in room.paged(), "a page")
    room.sign_in()
    room.await_at_station(apnea)
    answer = {"daemon": "127.0.0.1:50051", "id": alarm["id"]}
    assert room.station("acknowledge", answer)[0] == 200
    assert room.station("handover")[0] == 200
    assert room.evidence_of(apnea, tmp_path / "evidence")
    room.run("vitalsctl report bed-1 --from 1h; vitalsctl backup /root/backup\n"
             "vitalsctl restore /root/backup; vitalsctl discharge bed-2\n"
             f"echo 'beds: [{{id: bed-5, display_name: Reloaded}}]' >>{SETTINGS}\n"
             "systemctl reload vitalsd vitals-ward")
    eventually(lambda: room.bed("bed-5")["config"].get("display_name") == "Reloaded", "the reload")

    assert [room.property_of(unit, "MainPID") for unit in UNITS] == processes
    complaints = r"(?im)^.*(?:seccomp|not permitted|permission denied|read-only|failed with).*"
    assert re.findall(complaints, room.run("journalctl -b -u 'vitals*'")) == []


def test_the_sandbox_hides_only_the_clock_from_the_doctor(room):
    def unknown_topics(server):
        _, output = room.machine.attempt(f"vitalsctl --server {server}:50051 --json doctor")
        checks = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        assert "TOPIC_SINK" in [check["topic"] for check in checks], output
        return [check["topic"] for check in checks if check["result"] == "RESULT_UNKNOWN"]

    room.run("rm -rf /run/systemd/system/vitals*.service.d; systemctl daemon-reload\n"
             "systemctl restart vitalsd")
    room.await_pulse()
    # On loopback, vitalsctl looks at the clock itself.
    assert unknown_topics("127.0.0.1") == []
    assert unknown_topics("10.0.2.15") == ["TOPIC_CLOCK"]
    # As systemd-timesyncd does once it has set the clock.
    room.run("install -D /dev/null /run/systemd/timesync/synchronized")
    assert unknown_topics("10.0.2.15") == []


def test_a_certificate_is_renewed(room):
    """The room is enrolled as the manual says, and so this comes last."""
    room.machine.write("/root/sensors.yaml", "sensors: [{id: radar, x4m03: {device: /dev/ttyS1}}]")
    room.run("cd /root; vitalsctl create-site site --host localhost\n"
             "vitalsctl --site site enrol room-1 --host localhost --settings sensors.yaml\n"
             "cp -r site/rooms/room-1/. /etc/vitalsd\n"
             f"chown -R vitalsd: /etc/vitalsd/tls {SETTINGS}; systemctl restart vitalsd")
    certificate = "cat /etc/vitalsd/tls/server.crt"
    first = room.run(certificate)
    room.run("vitalsctl --site /root/site renew room-1; vitalsctl --site /root/site status")
    assert first != room.run(certificate) == room.run("cat /root/site/rooms/room-1/tls/server.crt")
