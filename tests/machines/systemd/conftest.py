import sys
import tempfile
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "downstream"))
pytest.register_assert_rewrite("records")

from bedroom import SENSORS, SINKS, Bedroom  # noqa: E402


def pytest_addoption(parser):
    parser.addoption("--cuts", type=int, default=30, help="how often to cut the power")
    parser.addoption("--seed", type=int, default=1, help="decides when, and what the disk loses")


@pytest.fixture(scope="module")
def bare_room():
    # The path of a socket must be short.
    with tempfile.TemporaryDirectory(prefix="vitals-vm-") as folder:
        room = Bedroom(Path(folder))
        try:
            room.machine.power_on()
            yield room
        finally:
            room.close()


@pytest.fixture(scope="module")
def room(bare_room):
    bare_room.install("new")
    bare_room.set_up(SENSORS + SINKS)
    bare_room.run("systemctl start test-pager")
    return bare_room


@pytest.fixture(scope="module")
def apnea(room):
    """The open alert about the arrest in bed-1."""
    return room.await_alert("APNEA", "bed-1")
