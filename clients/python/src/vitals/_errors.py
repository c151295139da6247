from collections.abc import Iterable

from vitals.v1.error_pb2 import ErrorInfo, ErrorStatus


class Error(Exception):
    """The one way that a call fails. Its message names the cause and the fix.

    `code` is the name of a gRPC status, such as "NOT_FOUND"; after "UNAVAILABLE", try again.
    `reason` and `field` are those of the daemon's ErrorInfo, or empty.
    """

    def __init__(
        self, message: str, code: str = "INVALID_ARGUMENT", reason: str = "", field: str = ""
    ) -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason
        self.field = field


def info_in(trailers: Iterable[tuple[str, bytes]]) -> ErrorInfo | None:
    """Only the daemon's own errors have one."""
    for key, value in trailers:
        if key == "grpc-status-details-bin":
            for detail in ErrorStatus.FromString(value).details:
                if detail.type_url.endswith("/google.rpc.ErrorInfo"):
                    return ErrorInfo.FromString(detail.value)
    return None
