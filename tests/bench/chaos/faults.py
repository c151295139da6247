"""What goes wrong. Each of these has undone its fault by the time that it returns."""

import contextlib
import signal
import socket
import time

import vitals
from harness import BIN

SILENCING = ("unplug", "mute", "repeat", "corrupt", "freeze")
MOMENTARY = ("reset", "stall", "jam")


def inject_device_fault(rig, device, random):
    def tell(line):
        device.program.process.stdin.write(f"{line}\n".encode())
        device.program.process.stdin.flush()

    fault = random.choice(device.faults)
    device.program.signal(signal.SIGSTOP) if fault == "freeze" else tell(fault)
    if fault not in MOMENTARY:
        end_silence = rig.silence(device) if fault in SILENCING else lambda: None
        time.sleep(random.uniform(1, 15))
        end_silence()
        device.program.signal(signal.SIGCONT) if fault == "freeze" else tell("clear")
    return fault


def kill_daemon(rig, client, random):
    rig.daemon.process.kill()
    rig.daemon.process.wait()
    time.sleep(random.uniform(0, 5))
    rig.start_daemon()


def freeze_daemon(rig, client, random):
    rig.daemon.signal(signal.SIGSTOP)
    time.sleep(random.uniform(1, 8))
    rig.daemon.signal(signal.SIGCONT)


def step_clock(rig, client, random):
    rig.step_clock(random.choice([0, 61, -61, 3600, -3600, 2 * 86400, -400 * 86400]))


def reconfigure(rig, client, random):
    radar = random.choice(["sleeper", "apneas", "stopped"])
    change = random.choice([
        {"x4m03.fps": random.randint(17, 24)},
        {"zone.near_m": random.uniform(0.4, 0.8), "zone.far_m": random.uniform(2.5, 3.5)},
        {"parameters.occupancy.threshold_db": random.uniform(8, 11)},
    ])
    try:
        client.update_sensor(radar, change)
    except vitals.Error as error:
        if error.code != "FAILED_PRECONDITION":  # its device may have a fault just now
            raise


def reload_file(rig, client, random):
    rig.write_settings(high_bpm=random.choice([95, 130]))
    rig.daemon.signal(signal.SIGHUP)


def acknowledge(rig, client, random):
    for alert in client.alerts():
        with contextlib.suppress(vitals.Error):  # it may have cleared meanwhile
            client.acknowledge(alert.id, "chaos")


def stall_then_kill_clients(rig, client, random):
    commands = (["watch"], ["alerts", "--follow"], ["frames", "sleeper"])
    readers = [rig.start(BIN / "vitalsctl", "--server", rig.server, *each) for each in commands]
    time.sleep(1)
    for reader in readers:
        reader.signal(signal.SIGSTOP)
    time.sleep(random.uniform(0, 20))
    for reader in readers:
        reader.process.kill()


def send_garbage(rig, client, random):
    host, port = rig.server.split(":")
    with socket.create_connection((host, int(port))) as line, contextlib.suppress(ConnectionError):
        line.sendall(random.randbytes(5000))


DAEMON_FAULTS = (
    kill_daemon, freeze_daemon, step_clock, step_clock, reconfigure, reconfigure, reload_file,
    acknowledge, stall_then_kill_clients, send_garbage,
)
