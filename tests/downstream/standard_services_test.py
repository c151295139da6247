"""gRPC's own services, which no client of ours calls."""

import grpc
import pytest
from harness import UNPLUGGED, sensors

HEALTH = "/grpc.health.v1.Health/Check"
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
SERVING = b"\x08\x01"
LIST_SERVICES = b"\x3a\x00"


def test_health_is_open_but_reflection_is_not(room):
    tls, settings = room.make_credentials("tls")
    room.start_daemon(sensors(UNPLUGGED), grpc=settings.split("grpc:\n")[1])
    token = [("authorization", "Bearer " + (tls / "admin.token").read_text().strip())]
    with grpc.secure_channel(
        room.server.replace("127.0.0.1", "localhost"),
        grpc.ssl_channel_credentials((tls / "ca.crt").read_bytes()),
        [("grpc.enable_http_proxy", 0)],
    ) as channel:
        assert channel.unary_unary(HEALTH)(b"") == SERVING
        reflect = channel.stream_stream(REFLECTION)
        assert b"vitals.v1.FrameService" in next(reflect(iter([LIST_SERVICES]), metadata=token))
        with pytest.raises(grpc.RpcError) as refusal:
            next(reflect(iter([LIST_SERVICES])))
        assert refusal.value.code() == grpc.StatusCode.UNAUTHENTICATED
