import codecs
import os
import re
from collections.abc import Generator, Iterator
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from vitals._errors import Error, info_in

File = str | os.PathLike[str]
Response = TypeVar("Response", bound=Message)

_LARGEST_FILE = 1 << 20
_OPTIONS = [
    ("grpc.enable_http_proxy", 0),  # vitals do not belong on a web proxy
    ("grpc.max_receive_message_length", -1),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.min_reconnect_backoff_ms", 5000),  # how long an attempt to connect may go unanswered
    # These end a stream whose daemon hangs. The last is the name that later releases go by.
    ("grpc.keepalive_time_ms", 5000),
    ("grpc.keepalive_timeout_ms", 5000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.ping_timeout_ms", 5000),
]


def _read_text(path: File) -> str:
    """Whatever editor has saved it."""
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise Error(f"{path}: cannot read it: {error.strerror}") from None
    if len(data) > _LARGEST_FILE:
        raise Error(f"{path}: it is over the limit of 1 MiB")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def _read_pem(path: File | None) -> bytes | None:
    if not path:
        return None
    text = _read_text(path)
    if "-----BEGIN " not in text:
        raise Error(f"{path}: it is not a PEM file")
    return text.encode()


def _read_token(path: File) -> str:
    token = _read_text(path).strip()
    if not re.fullmatch("[!-~]{1,1000}", token):
        raise Error(f"{path}: a token file holds one word, and nothing else")
    return token


def _method_of(request: Message, response: type[Message], streams: bool) -> str:
    """Each method has a request type of its own, in the file of its service."""
    for service in request.DESCRIPTOR.file.services_by_name.values():
        for method in service.methods:
            if method.input_type is not request.DESCRIPTOR:
                continue
            if method.output_type is not response.DESCRIPTOR:
                raise Error(f"{method.name} answers with {method.output_type.name}")
            if method.name.startswith(("Stream", "Download")) != streams:
                raise Error(f"{method.name} needs {'call' if streams else 'stream'}()")
            return f"/{service.full_name}/{method.name}"
    raise Error(f"no method takes a {request.DESCRIPTOR.name}")


class Connection:
    """Any method of a daemon, by the type of its request. Safe from any thread."""

    def __init__(
        self,
        server: str | None = None,
        *,
        ca: File | None = None,
        token_file: File | None = None,
        cert: File | None = None,
        key: File | None = None,
        timeout_s: float = 45,
    ) -> None:
        """Any of the files turns TLS on. What is left out comes from vitalsctl's variables."""
        self.server = server or os.environ.get("VITALS_SERVER") or "127.0.0.1:50051"
        ca = ca or os.environ.get("VITALS_CA")
        token_file = token_file or os.environ.get("VITALS_TOKEN_FILE")
        cert = cert or os.environ.get("VITALS_CERT")
        key = key or os.environ.get("VITALS_KEY")
        if not re.fullmatch("[^/]+:[0-9]{1,5}", self.server):
            raise Error(f"{self.server!r} is not HOST:PORT, such as 127.0.0.1:50051")
        if bool(cert) != bool(key):
            raise Error("`cert` and `key` go together")

        self._timeout_s = timeout_s
        self._uses_tls = any((ca, token_file, cert))
        self._metadata = (
            [("authorization", f"Bearer {_read_token(token_file)}")] if token_file else []
        )
        target = f"dns:///{self.server}"
        if self._uses_tls:
            tls = grpc.ssl_channel_credentials(_read_pem(ca), _read_pem(key), _read_pem(cert))
            self._channel = grpc.secure_channel(target, tls, _OPTIONS)
        else:
            self._channel = grpc.insecure_channel(target, _OPTIONS)

    def close(self) -> None:
        """Open streams end with the code "CANCELLED"."""
        self._channel.close()

    def call(self, request: Message, response: type[Response]) -> Response:
        """Calls the method that takes this request."""
        method = self._channel.unary_unary(_method_of(request, response, streams=False))
        try:
            answer = method(request.SerializeToString(), self._timeout_s, self._metadata)
        except grpc.RpcError as failure:
            raise self._explain(failure) from None
        return response.FromString(answer)

    def stream(self, request: Message, response: type[Response]) -> Generator[Response, None, None]:
        """Likewise, for a method that streams. Leaving the loop ends the call."""
        method = self._channel.unary_stream(_method_of(request, response, streams=True))
        answers = method(request.SerializeToString(), metadata=self._metadata)
        try:
            yield from map(response.FromString, answers)
        except grpc.RpcError as failure:
            raise self._explain(failure) from None
        finally:
            answers.cancel()

    def pages(self, request: Message, response: type[Response]) -> Iterator[Response]:
        """Every page of a List method."""
        following: Any = type(request).FromString(request.SerializeToString())
        while True:
            page: Any = self.call(following, response)
            yield page
            if not page.next_page_token:
                return
            following.page_token = page.next_page_token

    def _explain(self, failure: "grpc.Call") -> Error:
        code, message = failure.code().name, failure.details()
        if (info := info_in(failure.trailing_metadata() or ())) is not None:
            return Error(message, code, info.reason, info.metadata.get("field", ""))
        if code not in ("UNAVAILABLE", "DEADLINE_EXCEEDED", "INTERNAL", "UNKNOWN"):
            return Error(message, code)
        advice = (
            "It must use TLS, with a certificate for that name from `ca`"
            if self._uses_tls
            else "If it uses TLS, give `ca`"
        )
        return Error(
            f"no answer from vitalsd at {self.server}; check that it is running. {advice}",
            "UNAVAILABLE",
        )
