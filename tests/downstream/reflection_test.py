"""What a client learns by reflection alone: with the real grpcurl, and likewise from Python."""

import json
import os
import shutil
import sys

import grpc
import pytest
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory
from harness import SOURCE, UNPLUGGED, run, sensors

GRPCURL = shutil.which("grpcurl") or shutil.which("grpcurl", path=SOURCE / "build/grpcurl/bin")


class Grpcurl:
    def __init__(self, room):
        self.server = room.server

    def __call__(self, *words, options=(), status=0):
        return run(GRPCURL, "-plaintext", *options, self.server, *words, status=status)

    def services(self):
        return self("list").stdout.split()

    def methods(self, service):
        described = self("describe", service).stdout
        return [line.split()[1] for line in described.splitlines() if line.startswith("  rpc ")]

    def call(self, method, request):
        return json.loads(self(method, options=["-d", json.dumps(request)]).stdout)

    def detail_of_failure(self, method, request, code):
        done = self(method, options=["-format-error", "-d", json.dumps(request)], status=64 + code)
        return json.loads(done.stdout + done.stderr)["details"][0]


class PythonClient:
    def __init__(self, room):
        proto = "/usr/share/grpc-proto/grpc/reflection/v1alpha"
        run("protoc", f"-I{proto}", f"--python_out={room.folder}", "reflection.proto")
        sys.path.insert(0, str(room.folder))
        self.protocol = __import__("reflection_pb2")
        self.channel = grpc.insecure_channel(room.server, [("grpc.enable_http_proxy", 0)])

    def ask(self, **question):
        path = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
        request = self.protocol.ServerReflectionRequest(**question).SerializeToString()
        answer = next(self.channel.stream_stream(path)(iter([request])))
        return self.protocol.ServerReflectionResponse.FromString(answer)

    def pool_with(self, symbol):
        answer = self.ask(file_containing_symbol=symbol).file_descriptor_response
        files = map(descriptor_pb2.FileDescriptorProto.FromString, answer.file_descriptor_proto)
        waiting, pool = {file.name: file for file in files}, descriptor_pool.DescriptorPool()

        def add(name):
            if file := waiting.pop(name, None):
                for dependency in file.dependency:
                    add(dependency)
                pool.Add(file)

        for name in list(waiting):
            add(name)
        return pool

    def message(self, name):
        pool = self.pool_with(name)
        return message_factory.MessageFactory(pool).GetPrototype(pool.FindMessageTypeByName(name))

    def services(self):
        return [each.name for each in self.ask(list_services="").list_services_response.service]

    def methods(self, service):
        return list(self.pool_with(service).FindServiceByName(service).methods_by_name)

    def call(self, method, request):
        service, name = method.split("/")
        pool = self.pool_with(service)
        described = pool.FindServiceByName(service).methods_by_name[name]
        sent = json_format.ParseDict(request, self.message(described.input_type.full_name)())
        answer = self.channel.unary_unary("/" + method)(sent.SerializeToString())
        response = self.message(described.output_type.full_name)
        return json_format.MessageToDict(response.FromString(answer))

    def detail_of_failure(self, method, request, code):
        with pytest.raises(grpc.RpcError) as failure:
            self.call(method, request)
        assert failure.value.code().value[0] == code
        status = dict(failure.value.trailing_metadata())["grpc-status-details-bin"]
        detail = self.message("vitals.v1.ErrorStatus").FromString(status).details[0]
        info = self.message(detail.type_url.split("/")[1]).FromString(detail.value)
        return {"@type": detail.type_url, **json_format.MessageToDict(info)}


@pytest.fixture(scope="module")
def served(shared_room):
    shared_room.start_daemon(sensors(UNPLUGGED))
    return shared_room


@pytest.fixture(scope="module", params=[Grpcurl, PythonClient])
def client(request, served):
    if request.param is Grpcurl and not GRPCURL:
        assert not (os.environ.get("CI") or shutil.which("micromamba")), (
            "grpcurl is missing; install it, or micromamba, and run tests/run.sh --install-only"
        )
        pytest.skip("grpcurl is missing; the same is checked from Python")
    return request.param(served)


def test_every_service_that_is_listed_is_described(client):
    methods = {service: client.methods(service) for service in client.services()}
    assert sorted(methods["grpc.health.v1.Health"]) == ["Check", "Watch"]
    ours = "".join(path.read_text() for path in (SOURCE / "proto/vitals/v1").glob("*.proto"))
    described = sum(len(each) for name, each in methods.items() if name.startswith("vitals."))
    assert described == ours.count("\n  rpc ")


def test_health_is_called(client):
    for request in ({}, {"service": "vitals.v1.InstallerService"}):
        assert client.call("grpc.health.v1.Health/Check", request) == {"status": "SERVING"}


def test_an_errors_detail_is_shown(client):
    assert client.detail_of_failure("vitals.v1.SensorService/GetSensor", {"id": "x"}, code=5) == {
        "@type": "type.googleapis.com/google.rpc.ErrorInfo",
        "reason": "NOT_FOUND",
        "domain": "vitals.v1",
        "metadata": {"field": "id"},
    }
