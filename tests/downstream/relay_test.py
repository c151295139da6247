import os
import termios

import pytest
from harness import BIN, BUILD, EMPTY, eventually, run, sensors

STAND_IN = {"LD_PRELOAD": str(BUILD / "tests/bin/liboutput_lines.so"),
            "ASAN_OPTIONS": "verify_asan_link_order=0"}


def test_a_gpio_line_is_off_while_an_alert_is_unanswered_and_once_the_daemon_stops(room):
    def becomes(level):
        known = len(chip.read_text())
        eventually(lambda: chip.read_text()[known:].endswith(level * 5))

    chip = room.folder / "chip"
    chip.touch()
    room.start_daemon(
        sensors(EMPTY) + "relays: [{gpio: {chip: chip, line: 17, active_low: true}}]", **STAND_IN)
    becomes("1")
    assert chip.read_text().startswith("line 17 flags 10:0")  # an output, and active low
    low = room.ctl_json("test-alarm", "--priority", "low")[0]["id"]
    becomes("1")
    room.ctl("ack", str(low))
    high = room.ctl_json("test-alarm", "empty")[0]["id"]
    becomes("0")
    room.ctl("pause", str(high))
    becomes("1")
    room.daemon.stop()
    assert chip.read_text().endswith("10")


def test_the_gpio_lines_of_a_killed_daemon_are_switched_off_without_its_file(room):
    gone, chip = room.folder / "a-chip", room.folder / "chip"
    gone.touch()
    chip.touch()
    variables = {**STAND_IN, "RUNTIME_DIRECTORY": str(room.folder)}
    room.start_daemon(sensors(EMPTY) + "relays: [{gpio: {chip: a-chip, line: 17}},"
                      " {gpio: {chip: chip, line: 17, active_low: true}}]", **variables)
    eventually(lambda: all(each.read_text().endswith("11") for each in (gone, chip)))
    room.daemon.process.kill()
    room.daemon.process.wait()
    (room.folder / "vitalsd.yaml").unlink()
    gone.unlink()
    chip.write_text("")
    done = run(BIN / "vitalsd", "--relays-off", env={**os.environ, **variables}, status=1)
    assert "a-chip" in done.stderr
    assert chip.read_text().rstrip("0") == "line 17 flags 10:"


def test_a_serial_port_is_set_to_hang_up_when_the_daemon_dies_and_its_loss_is_an_alert(room):
    far_end, port = os.openpty()
    settings = termios.tcgetattr(port)
    settings[2] &= ~termios.HUPCL
    termios.tcsetattr(port, termios.TCSANOW, settings)
    room.start_daemon(
        sensors(EMPTY) + f"relays: [{{serial: {{device: {os.ttyname(port)}}}}}]", **STAND_IN)
    eventually(lambda: b"1" in os.read(far_end, 100))
    assert termios.tcgetattr(port)[2] & termios.HUPCL
    os.close(port)
    os.close(far_end)
    alert = eventually(lambda: room.ctl_json("alerts"))[0]
    assert alert["title"] == "Messages not delivered" and alert["detail"].startswith("relay 1: ")


@pytest.mark.parametrize("relays, cause", [
    ("{gpio: {}}", "relays[0]: give 'gpio: {line: 17}'"),
    ("{gpio: {line: 4}}, {gpio: {line: 4, chip: /dev/gpiochip0}}", "relay 1 has the same line"),
])
def test_a_mistake_is_named(room, relays, cause):
    assert cause in room.refusal_of(f"relays: [{relays}]")
