from collections.abc import Generator, Iterator, Mapping
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

from vitals._connection import Connection, Response
from vitals._errors import Error
from vitals._frames import Frame, frames_of
from vitals._readings import BedVitals
from vitals.v1 import alert_service_pb2 as alert_api
from vitals.v1 import bed_service_pb2 as bed_api
from vitals.v1 import frame_service_pb2 as frame_api
from vitals.v1 import sensor_service_pb2 as sensor_api
from vitals.v1 import vitals_service_pb2 as vitals_api
from vitals.v1.alert_pb2 import Alert


def _set_fields(config: Message, changes: Mapping[str, object]) -> list[str]:
    """Returns the paths of the update's mask."""
    if not changes:
        raise Error("name a field to change, such as {'x4m03.fps': 19}")
    tree: dict[str, Any] = {}
    for path, value in changes.items():
        if any(other.startswith(f"{path}.") for other in changes):
            raise Error(f"'{path}' is given both whole and in part", field=path)
        if value is None:
            continue
        # A parameter's own name has a dot in it.
        *parents, leaf = path.split(".", 1 if path.startswith("parameters.") else -1)
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[leaf] = value
    try:
        json_format.ParseDict(tree, config)
    except (json_format.ParseError, TypeError) as error:
        raise Error(str(error)) from None
    return [f"config.{path}" for path in changes]


class Client(Connection):
    """A daemon's API as blocking calls and iterators. Each raises Error.

    `call` and `stream` reach the methods that have no shorthand here.
    """

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def bed(self, bed_id: str) -> bed_api.Bed:
        return self.call(bed_api.GetBedRequest(id=bed_id), bed_api.Bed)

    def beds(self) -> list[bed_api.Bed]:
        pages = self.pages(bed_api.ListBedsRequest(), bed_api.ListBedsResponse)
        return [bed for page in pages for bed in page.beds]

    def sensor(self, sensor_id: str) -> sensor_api.Sensor:
        return self.call(sensor_api.GetSensorRequest(id=sensor_id), sensor_api.Sensor)

    def sensors(self) -> list[sensor_api.Sensor]:
        pages = self.pages(sensor_api.ListSensorsRequest(), sensor_api.ListSensorsResponse)
        return [sensor for page in pages for sensor in page.sensors]

    def alerts(self) -> list[Alert]:
        """The open ones, newest first."""
        pages = self.pages(alert_api.ListAlertsRequest(), alert_api.ListAlertsResponse)
        return [alert for page in pages for alert in page.alerts]

    def acknowledge(self, alert_id: int, actor: str, *, occurrence: int | None = None) -> Alert:
        """Give the `occurrence_count` that was seen, to be refused if there is a later one."""
        request = alert_api.AcknowledgeAlertRequest(id=alert_id, actor=actor, occurrence=occurrence)
        return self.call(request, Alert)

    def pause(
        self, alert_id: int, actor: str, duration_s: float = 120, *, occurrence: int | None = None
    ) -> Alert:
        request = alert_api.PauseAlertRequest(id=alert_id, actor=actor, occurrence=occurrence)
        request.duration.FromMilliseconds(round(1000 * duration_s))
        return self.call(request, Alert)

    def declare_empty(self, bed_id: str, actor: str) -> bed_api.Bed:
        """Only for someone who has looked: it ends the bed's apnea alert."""
        return self.call(bed_api.DeclareBedEmptyRequest(id=bed_id, actor=actor), bed_api.Bed)

    def stream_vitals(
        self, *bed_ids: str, waveforms: bool = False
    ) -> Generator[BedVitals, None, None]:
        """The latest of these beds, or of all, and then an update of each every second."""
        request = vitals_api.StreamVitalsRequest(bed_ids=bed_ids, include_waveforms=waveforms)
        for message in self.stream(request, vitals_api.StreamVitalsResponse):
            yield from map(BedVitals.of, message.beds)

    def stream_alerts(
        self, after: alert_api.StreamAlertsResponse | None = None, *, refreshes: bool = False
    ) -> Generator[alert_api.StreamAlertsResponse, None, None]:
        """A snapshot and then every change. To resume with no gap, give the last message read.

        With `refreshes`, messages also bring open alerts whose text has changed.
        """
        request = alert_api.StreamAlertsRequest(with_refreshes=refreshes)
        if after is not None:
            request.after_sequence, request.boot_id = after.sequence, after.boot_id
        return self.stream(request, alert_api.StreamAlertsResponse)

    def stream_frames(
        self, sensor_id: str, edge: str = "source.frames", decimation: int = 1
    ) -> Generator[Frame, None, None]:
        """A sensor's frames from now on: raw, or at an edge of its graph."""
        request = frame_api.StreamFramesRequest(
            sensor_id=sensor_id, edge=edge, decimation=decimation
        )
        messages = self.stream(request, frame_api.StreamFramesResponse)
        return frames_of(frame for message in messages for frame in message.frames)

    def update_sensor(
        self, sensor_id: str, changes: Mapping[str, object], etag: str = "", dry_run: bool = False
    ) -> sensor_api.Sensor:
        """`changes` is such as {"x4m03.fps": 19}. None returns a field to its default."""
        request = sensor_api.UpdateSensorRequest(validate_only=dry_run)
        request.sensor.id, request.sensor.etag = sensor_id, etag
        request.update_mask.paths.extend(_set_fields(request.sensor.config, changes))
        return self.call(request, sensor_api.Sensor)

    def update_bed(
        self, bed_id: str, changes: Mapping[str, object], etag: str = "", dry_run: bool = False
    ) -> bed_api.Bed:
        """Likewise, such as {"alerts.heart_rate.high_bpm": 110}."""
        request = bed_api.UpdateBedRequest(validate_only=dry_run)
        request.bed.id, request.bed.etag = bed_id, etag
        request.update_mask.paths.extend(_set_fields(request.bed.config, changes))
        return self.call(request, bed_api.Bed)

    def pages(self, request: Message, response: type[Response]) -> Iterator[Response]:
        """Every page of a List method."""
        following: Any = type(request).FromString(request.SerializeToString())
        while True:
            page: Any = self.call(following, response)
            yield page
            if not page.next_page_token:
                return
            following.page_token = page.next_page_token
