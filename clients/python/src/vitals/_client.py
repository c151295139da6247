from collections.abc import Generator, Mapping

from google.protobuf.empty_pb2 import Empty
from google.protobuf.message import Message

from vitals._fields import enum_number, set_fields
from vitals._frames import Frame, frames_of
from vitals._readings import BedVitals
from vitals._stays import Stays
from vitals.v1 import alert_service_pb2 as alert_api
from vitals.v1 import bed_service_pb2 as bed_api
from vitals.v1 import frame_service_pb2 as frame_api
from vitals.v1 import sensor_service_pb2 as sensor_api
from vitals.v1 import vitals_service_pb2 as vitals_api
from vitals.v1.alert_pb2 import Alert, AlertPriority


def _set_fields(config: Message, changes: Mapping[str, object]) -> list[str]:
    """Returns the paths of the update's mask."""
    set_fields(config, changes, "{'x4m03.fps': 19}")
    return [f"config.{path}" for path in changes]


class Client(Stays):
    """A daemon's API as blocking calls and iterators. Each raises Error.

    `call` and `stream` reach the methods that have no shorthand here.
    """

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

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

    def end_pause(self, alert_id: int, actor: str) -> Alert:
        return self.call(alert_api.ResumeAlertRequest(id=alert_id, actor=actor), Alert)

    def raise_test_alarm(self, bed_id: str, actor: str, priority: str = "high") -> Alert:
        """With an empty `bed_id`, it is the daemon's own. It stays until it is acknowledged."""
        number = enum_number(AlertPriority.DESCRIPTOR, priority, "priority")
        request = alert_api.RaiseTestAlarmRequest(bed_id=bed_id, actor=actor, priority=number)
        return self.call(request, Alert)

    def delete_bed(self, bed_id: str, actor: str) -> None:
        """Only one that is unwatched. Its history is kept."""
        self.call(bed_api.DeleteBedRequest(id=bed_id, actor=actor), Empty)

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
