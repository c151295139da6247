"""The arm64 packages, unpacked and run under the emulator that run.sh names."""

import os
import shlex
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "downstream"))

from harness import SOURCE, Room, eventually, run, sensors  # noqa: E402


@pytest.fixture(name="packages")
def newest_packages():
    files = sorted((SOURCE / "build-arm64/packages").glob("*.deb"), key=os.path.getmtime)
    return {file.name.split("_")[0]: file for file in files}


def test_each_is_for_arm64_and_asks_for_its_libraries(packages):
    assert sorted(packages) == ["libvitals-dev", "vitals-camera", "vitals-ward", "vitalsd"]
    fields = {name: run("dpkg-deb", "--field", file).stdout for name, file in packages.items()}
    assert all("Architecture: arm64" in text for text in fields.values())
    for library in ("libc6 (>=", "libmosquitto1", "libgrpc++", "libfftw3-double3", "libasound2"):
        assert library in fields["vitalsd"]
    assert "libopencv-objdetect" in fields["vitals-camera"]


def test_the_daemon_reads_a_simulated_radar_and_raises_an_apnea(packages, tmp_path):
    run("dpkg-deb", "--extract", packages["vitalsd"], tmp_path / "root")
    room = Room(tmp_path)
    try:
        # The emulator does not pass on the call that sets a serial port's speed.
        config = room.configure(sensors("{id: radar, bed: bed, scene: {name: apnea, speed: 2}}"))
        daemon = room.start(*shlex.split(os.environ["VITALS_EMULATOR"]),
                            tmp_path / "root/usr/bin/vitalsd", "--config", config)
        room.server = daemon.prints(r"gRPC on (\S+) ")[1]
        watch = room.start(room.bin / "vitalsctl", "--server", room.server, "watch")
        watch.prints(r"bed +occupied +(6[3-9]|7[0-3]) \(\d+ %\) +1[2-6] ")
        eventually(lambda: "ALERT_TYPE_APNEA" in room.ctl("--json", "alerts").stdout)
        assert daemon.stop() == 0
    finally:
        room.close()
