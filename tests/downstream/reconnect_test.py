"""A client that follows a daemon finds it again by itself."""

import socket

from harness import BIN, UNPLUGGED, sensors


def test_a_follower_reconnects_without_the_help_of_grpcs_slow_poller(room):
    room.start_daemon(sensors(UNPLUGGED))
    follower = room.start(BIN / "vitalsctl", "--server", room.server, "--json", "alerts",
                          "--follow", GRPC_CLIENT_CHANNEL_BACKUP_POLL_INTERVAL_MS="3600000")
    follower.prints("ALERT_TYPE_SENSOR_OFFLINE")
    room.daemon.stop()

    # One attempt must fail, or the channel would never count as broken.
    host, port = room.server.split(":")
    with socket.create_server((host, int(port))) as listener:
        listener.settimeout(120)
        listener.accept()[0].close()

    config = room.configure(sensors(UNPLUGGED.replace("radar-4", "radar-5")))
    head, _, tail = config.read_text().rpartition("127.0.0.1:0")
    config.write_text(head + room.server + tail)
    room.start(BIN / "vitalsd", "--config", config)
    assert follower.prints("radar-5")


def test_a_station_gives_up_a_connection_that_is_never_answered(room):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(120)
        room.start(BIN / "vitals-ward", "--daemon", f"127.0.0.1:{listener.getsockname()[1]}",
                   "--listen", "127.0.0.1:0", "--state-dir", "station")
        with listener.accept()[0]:
            listener.settimeout(18)  # it takes 5 s, and gRPC by itself would wait for 20
            assert listener.accept()[0].recv(3) == b"PRI"
