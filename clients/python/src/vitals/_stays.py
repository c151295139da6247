from collections.abc import Iterator, Mapping
from datetime import date, datetime

from vitals._connection import Connection
from vitals._errors import Error
from vitals._fields import enum_number, set_fields
from vitals.v1 import bed_config_pb2 as bed_config
from vitals.v1 import stay_service_pb2 as stay_api
from vitals.v1 import vitals_service_pb2 as vitals_api
from vitals.v1.bed_service_pb2 import Bed, GetBedRequest
from vitals.v1.episode_pb2 import Episode
from vitals.v1.report_pb2 import GetNightReportRequest, NightReport
from vitals.v1.stay_pb2 import Action, Stay

_LONGEST_PLACE = 100


def _is_in_doubt(error: Error) -> bool:
    """A call that had no answer may yet have been carried out."""
    return error.code in ("UNAVAILABLE", "CANCELLED")


def _set_span(
    request: vitals_api.ListEpisodesRequest | GetNightReportRequest, start: datetime | None,
    end: datetime | None,
) -> None:
    for time, stamp in ((start, request.start_time), (end, request.end_time)):
        if time is not None:
            stamp.FromMicroseconds(round(1e6 * time.timestamp()))


class Stays(Connection):
    """What nurses do with a bed, and what is kept of it.

    An `etag` is the bed's `care_etag` as it was seen. With one, a change is refused if somebody
    else came first. A `profile` is "adult", "child" or "infant".
    """

    def bed(self, bed_id: str) -> Bed:
        return self.call(GetBedRequest(id=bed_id), Bed)

    def admit(
        self, bed_id: str, actor: str, *, name: str = "", patient_id: str = "", profile: str = "",
        etag: str = "",
    ) -> Bed:
        request = stay_api.AdmitPatientRequest(
            bed_id=bed_id, actor=actor, etag=etag, name=name, patient_id=patient_id,
            profile=enum_number(bed_config.Profile.DESCRIPTOR, profile, "profile"),
        )
        return self.call(request, Bed)

    def correct_stay(
        self, bed_id: str, actor: str, *, name: str | None = None, patient_id: str | None = None,
        profile: str = "", etag: str = "",
    ) -> Bed:
        """What is left out stays as it is."""
        request = stay_api.CorrectStayRequest(
            bed_id=bed_id, actor=actor, etag=etag, name=name, patient_id=patient_id,
            profile=enum_number(bed_config.Profile.DESCRIPTOR, profile, "profile"),
        )
        return self.call(request, Bed)

    def discharge(
        self, bed_id: str, actor: str, *, force: bool = False, bed_is_empty: bool = False,
        etag: str = "",
    ) -> Bed:
        """It needs `force` while a physiological alert is active."""
        request = stay_api.DischargePatientRequest(
            bed_id=bed_id, actor=actor, etag=etag, force=force, bed_is_empty=bed_is_empty
        )
        return self.call(request, Bed)

    def transfer(
        self, bed_id: str, to_bed_id: str, actor: str, *, to: Connection | None = None,
        force: bool = False, bed_is_empty: bool = False, etag: str = "",
    ) -> Bed:
        """Returns the bed that the patient has then.

        `to` is the client of another daemon. A stay begins there before the one here ends, and an
        Error says where a failure has left the patient.
        """
        if to is not None and to.server != self.server:
            leaving = stay_api.DischargePatientRequest(
                bed_id=bed_id, actor=actor, etag=etag, force=force, bed_is_empty=bed_is_empty
            )
            return self._hand_over(leaving, to, to_bed_id)
        request = stay_api.TransferPatientRequest(
            bed_id=bed_id, actor=actor, etag=etag, force=force, bed_is_empty=bed_is_empty,
            to_bed_id=to_bed_id,
        )
        return self.call(request, Bed)

    def _hand_over(
        self, leaving: stay_api.DischargePatientRequest, to: Connection, to_bed_id: str
    ) -> Bed:
        """Nothing is undone, since a patient who has two beds is safer than one who has none."""
        here = f"{leaving.bed_id} at {self.server}"[:_LONGEST_PLACE]
        there = f"{to_bed_id} at {to.server}"[:_LONGEST_PLACE]
        bed = self.bed(leaving.bed_id)
        if not bed.HasField("stay"):
            raise Error(f"nobody is admitted to {here}", "FAILED_PRECONDITION")

        leaving.etag = leaving.etag or bed.care_etag
        leaving.transferred_to = there
        leaving.validate_only = True
        self.call(leaving, Bed)

        arriving = stay_api.AdmitPatientRequest(
            bed_id=to_bed_id, actor=leaving.actor, name=bed.stay.name,
            patient_id=bed.stay.patient_id, profile=bed.stay.profile, limits=bed.limits,
            transferred_from=here,
        )
        try:
            arrived = to.call(arriving, Bed)
        except Error as error:
            outcome = "probably not" if _is_in_doubt(error) else "not"
            raise Error(
                f"the patient is still admitted to {here}, and {outcome} to {there}: {error}",
                error.code, error.reason, error.field,
            ) from None

        leaving.validate_only = False
        try:
            self.call(leaving, Bed)
        except Error as error:
            outcome = "may not be" if _is_in_doubt(error) else "was not"
            raise Error(
                f"the patient is now admitted to {there}, but {outcome} discharged from {here}; "
                f"look at that bed, and discharge it: {error}",
                "FAILED_PRECONDITION",
            ) from None
        return arrived

    def update_limits(
        self, bed_id: str, actor: str, changes: Mapping[str, object], *, etag: str = ""
    ) -> Bed:
        """`changes` is such as {"heart_rate.high_bpm": 147}. None returns one to its default."""
        request = stay_api.UpdateLimitsRequest(bed_id=bed_id, actor=actor, etag=etag)
        set_fields(request.limits, changes, "{'heart_rate.high_bpm': 147}")
        request.update_mask.paths.extend(changes)
        return self.call(request, Bed)

    def reset_limits(self, bed_id: str, actor: str, *, etag: str = "") -> Bed:
        request = stay_api.UpdateLimitsRequest(bed_id=bed_id, actor=actor, etag=etag)
        request.update_mask.paths.append("*")
        return self.call(request, Bed)

    def begin_standby(
        self, bed_id: str, actor: str, reason: str, duration_s: float | None = None, *,
        until_back: bool = False, etag: str = "",
    ) -> Bed:
        """Only `until_back` may go without a duration."""
        request = stay_api.BeginStandbyRequest(
            bed_id=bed_id, actor=actor, etag=etag, reason=reason, until_back=until_back
        )
        if duration_s is not None:
            request.duration.FromMilliseconds(round(1000 * duration_s))
        return self.call(request, Bed)

    def end_standby(self, bed_id: str, actor: str, *, etag: str = "") -> Bed:
        return self.call(stay_api.EndStandbyRequest(bed_id=bed_id, actor=actor, etag=etag), Bed)

    def stays(self, bed_id: str = "") -> Iterator[Stay]:
        """Present and past ones, the latest admission first."""
        pages = self.pages(stay_api.ListStaysRequest(bed_id=bed_id), stay_api.ListStaysResponse)
        return (stay for page in pages for stay in page.stays)

    def actions(self, bed_id: str = "", *, stay_id: str = "") -> Iterator[Action]:
        """Who did what and when, newest first."""
        request = stay_api.ListActionsRequest(bed_id=bed_id, stay_id=stay_id)
        pages = self.pages(request, stay_api.ListActionsResponse)
        return (action for page in pages for action in page.actions)

    def episodes(
        self, bed_id: str = "", *, stay_id: str = "", start: datetime | None = None,
        end: datetime | None = None, waves: bool = False,
    ) -> Iterator[Episode]:
        """Those that overlap the span, oldest first. A time with no zone is local."""
        request = vitals_api.ListEpisodesRequest(
            bed_id=bed_id, stay_id=stay_id, include_waves=waves
        )
        _set_span(request, start, end)
        pages = self.pages(request, vitals_api.ListEpisodesResponse)
        return (episode for page in pages for episode in page.episodes)

    def night_report(
        self, bed_id: str = "", *, stay_id: str = "", night: date | None = None,
        start: datetime | None = None, end: datetime | None = None, waves: bool = False,
    ) -> NightReport:
        """Of the night that began on a date, by default yesterday, or else of a span."""
        request = GetNightReportRequest(bed_id=bed_id, stay_id=stay_id, include_waves=waves)
        request.night = night.strftime("%Y-%m-%d") if night else ""
        _set_span(request, start, end)
        return self.call(request, NightReport)

    def export_stay(
        self, stay_id: str, actor: str, step_s: int = 60
    ) -> stay_api.ExportStayResponse:
        """All that is kept of it, as one message."""
        request = stay_api.ExportStayRequest(id=stay_id, actor=actor)
        request.step.FromSeconds(step_s)
        whole = stay_api.ExportStayResponse()
        for page in self.pages(request, stay_api.ExportStayResponse):
            whole.MergeFrom(page)
        whole.ClearField("next_page_token")
        return whole

    def erase_identity(self, stay_id: str, actor: str) -> Stay:
        """For good."""
        return self.call(stay_api.EraseStayIdentityRequest(id=stay_id, actor=actor), Stay)
