import os

import pytest
from harness import Room

# The tests must not reach whichever daemon their user works with.
for name in ("VITALS_SERVER", "VITALS_CA", "VITALS_TOKEN_FILE", "VITALS_CERT", "VITALS_KEY"):
    os.environ.pop(name, None)


@pytest.fixture
def room(tmp_path):
    room = Room(tmp_path)
    yield room
    room.close()


@pytest.fixture(scope="module")
def shared_room(tmp_path_factory):
    room = Room(tmp_path_factory.mktemp("shared"))
    yield room
    room.close()
