"""The unit must allow every kind of device that the daemon opens."""

import re
from fnmatch import fnmatchcase

import pytest
from harness import SOURCE

UNIT = (SOURCE / "deploy/systemd/vitalsd.service").read_text()


# The first column is the driver's name in /proc/devices, which is what systemd matches.
@pytest.mark.parametrize("driver, rights, module", [
    ("ttyACM", "rw", "cdc_acm"),
    ("ttyUSB", "rw", "usbserial"),
    ("ttyS", "rw", None),
    ("ttyAMA", "rw", None),
    ("rfcomm", "rw", "rfcomm"),
    ("gpiochip", "rw", None),
    ("alsa", "rw", "snd"),
    ("video4linux", "rw", "videodev"),
    ("iio", "r", "industrialio"),
])
def test_allows(driver, rights, module):
    allowed = re.findall(r"^DeviceAllow=char-(\S+) (\w+)$", UNIT, re.MULTILINE)
    assert [given for pattern, given in allowed if fnmatchcase(driver, pattern)] == [rights]
    for key in ("Wants", "After") if module else ():
        assert re.search(rf"^{key}=.*modprobe@{module}\.service", UNIT, re.MULTILINE)
