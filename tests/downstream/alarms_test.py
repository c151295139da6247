"""The alarm system as a nurse and an engineer meet it, on the real daemon."""

import os
import pty
import signal
import threading
import time

import pytest
from harness import SLEEPER, eventually, sensors


def alert(room, kind):
    wanted = "ALERT_TYPE_" + kind.upper()
    return next((each for each in room.ctl_json("alerts") if each["type"] == wanted), {})


@pytest.fixture
def oximeter():
    """The port of a BerryMed whose trace goes exactly flat after 16 s, with the finger still in."""
    device, port = pty.openpty()
    os.set_blocking(device, False)
    is_over = threading.Event()

    def packet(sample):
        if sample >= 1600:
            return bytes([0x90, 50, 0x20, 0x7F, 0x7F])
        since_beat = sample % 80
        trace = 10 + (8 * since_beat if since_beat < 10 else 90 - since_beat)
        return bytes([0x85, trace, 0x06, 75, 97])

    def send():
        began = time.monotonic()
        for first in range(0, 10**6, 5):
            if is_over.wait(max(0, began + first / 100 - time.monotonic())):
                return
            try:
                os.write(device, b"".join(map(packet, range(first, first + 5))))
            except BlockingIOError:
                pass

    sender = threading.Thread(target=send)
    sender.start()
    yield os.ttyname(port)
    is_over.set()
    sender.join()
    os.close(device)
    os.close(port)


def test_a_pulse_that_stops_is_high_and_sounds_again_after_an_acknowledgement(room, oximeter):
    room.start_daemon(
        sensors(f"{{id: finger, bed: b, oximeter: {{device: {oximeter}, model: berrymed}}}}")
        + "bed_defaults: {alerts: {high_reminder: {delay_s: 5}}}")
    raised = eventually(lambda: alert(room, "pulse_lost"))
    assert raised["priority"] == "ALERT_PRIORITY_HIGH"
    assert "has no occurrence 2" in room.ctl(
        "ack", raised["id"], "--occurrence", "2", status=2).stderr
    answered = room.ctl_json("ack", raised["id"], "--occurrence", "1", "--by", "night shift")[0]
    assert answered["acknowledgement"]["actor"] == "night shift"

    eventually(lambda: "acknowledgement" not in alert(room, "pulse_lost"))
    (again,) = room.ctl_json("alerts", "--all")
    assert (again["id"], again["state"]) == (raised["id"], "ALERT_STATE_ACTIVE")
    assert again["earlier_acknowledgements"] == [answered["acknowledgement"]]


def test_a_profile_and_the_sites_defaults_change_on_a_running_daemon(room):
    def high_limit():
        bed = room.ctl_json("get", "--bed", "bed-1")[0]
        return bed["effective_alerts"]["heart_rate"]["high_bpm"]

    room.start_daemon(sensors(SLEEPER))
    assert high_limit() == 130
    room.ctl("set", "--bed", "bed-1", "profile=infant")
    assert high_limit() == 200
    assert "max_bpm: 100" in room.ctl("graph", "radar-1", "--format", "yaml").stdout
    assert eventually(lambda: alert(room, "respiration_rate_low"))["detail"].count("below 20") == 1

    room.configure(sensors(SLEEPER) + "bed_defaults: {infant: {heart_rate: {high_bpm: 190}}}")
    room.daemon.signal(signal.SIGHUP)
    eventually(lambda: high_limit() == 190)
