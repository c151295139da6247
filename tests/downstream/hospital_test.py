"""Three rooms, from their enrolment to the chart and the pager, while everything fails in turn."""

import asyncio
import signal
import threading
from datetime import datetime

from enrolled_site import Site
from harness import BIN, eventually, sensors
from peers import (PATIENT_IDS, FhirServer, Hl7Receiver, WebReceiver, accept, adt, results_in,
                   send_adt)

ROOMS = ["1", "2", "3"]
SECOND_TIER_AFTER_S = 12


class Ward:
    def __init__(self, programs):
        self.site = Site(programs)
        self.fhir = FhirServer(programs)
        self.chart = WebReceiver(self.fhir.forward)
        self.engine_hangs = threading.Event()
        self.engine = Hl7Receiver(self.acknowledge)
        self.nurse, self.charge_nurse = WebReceiver(), WebReceiver()
        self.patients = {name: self.fhir.add_patient(f"T-{name}") for name in ROOMS}
        with open(self.site.folder / "every-room.yaml", "a") as common:
            common.write(
                f"hl7: {{address: '{self.engine.address}', interval_s: 1}}\n"
                f"fhir: {{url: '{self.chart.url}', patient_id_system: '{PATIENT_IDS}', "
                "interval_s: 1}\n"
                f"webhooks: [{{url: '{self.nurse.url}'}}, "
                f"{{url: '{self.charge_nurse.url}', after_s: {SECOND_TIER_AFTER_S}}}]\n")

    async def acknowledge(self, message, writer):
        while self.engine_hangs.is_set():
            await asyncio.sleep(0.1)
        await accept(message, writer)

    def add_room(self, name, source):
        """The hospital sends every admission to every room."""
        daemon = self.site.add(f"room-{name}", (
            sensors(f"{{id: radar, bed: bed, {source}}}") + "adt: {listen: '127.0.0.1:0'}\n"
            f"hospital: {{locations: {{bed: 4W^{name}^A}}}}\n"))
        for each in ROOMS:
            admission = adt("A01", each, f"T-{each}", f"4W^{each}^A")
            assert send_adt(daemon.prints(r"adt on (\S+)")[1], admission)["MSA.1"] == "AA"

    def reports(self, name, trigger):
        return [each for each in self.engine.reports(trigger) if each["MSH.3"] == f"room-{name}"]

    def hl7_vitals(self, name):
        """The breathing rate, by the second."""
        return {datetime.strptime(each["OBR.7"], "%Y%m%d%H%M%S%z"):
                float(str(results_in(each)["151562"](5)) or 0)
                for each in self.reports(name, "R01") if each["PID.3"] == f"T-{name}"}

    def fhir_vitals(self, name):
        return {datetime.fromisoformat(each["effectiveDateTime"]).replace(microsecond=0):
                each.get("valueQuantity", {}).get("value", 0)
                for each in self.fhir.observations(self.patients[name])}

    def alerts(self, name, *options):
        return self.site.ctl_json("--room", f"room-{name}", "alerts", *options)


def now():
    return datetime.now().astimezone()


def test_nothing_is_lost_between_three_beds_and_the_hospital(room):
    ward = Ward(room)
    rates = {"1": 12, "2": 17, "3": 22}
    for name in ("2", "3"):
        ward.add_room(
            name, f"scene: {{kind: chest, speed: 8, respiration_rate_bpm: {rates[name]}}}")
    # A radar of its own, so that the apnea goes on while the daemon is dead.
    radar = room.folder / "radar"
    room.start(BIN / "vitals-sim", "x4m03", "--link", radar, "--speed", "5",
               "--respiration-rate", str(rates["1"]), "--event", "apnea:100:9000")
    eventually(radar.exists)
    ward.add_room("1", f"x4m03: {{device: '{radar}'}}")
    for name in ROOMS:
        for vitals in (ward.hl7_vitals, ward.fhir_vitals):
            eventually(lambda: any(abs(rate - rates[name]) < 2 for rate in vitals(name).values()))

    # The bed raises its alert while one receiver hangs and the other three are down.
    ward.engine_hangs.set()
    for receiver in (ward.chart, ward.nurse, ward.charge_nurse):
        receiver.stop()
    outage = now()
    apnea = eventually(lambda: ward.site.alert("room-1", "apnea"))
    ward.nurse.start()
    assert ward.nurse.awaits("raised", "apnea")["alert"]["id"] == int(apnea["id"])

    killed = now()
    ward.site.daemons["room-1"].signal(signal.SIGKILL)
    ward.site.daemons["room-1"].process.wait()
    ward.engine.stop()
    ward.engine_hangs.clear()
    ward.site.start("room-1")
    ward.chart.start()
    raised = datetime.fromisoformat(apnea["raise_time"])
    eventually(lambda: (now() - raised).total_seconds() > SECOND_TIER_AFTER_S + 1)
    ward.charge_nurse.start()
    call = ward.charge_nurse.awaits("escalated", "apnea")
    assert call["needs_answer"] and call["location"] == "4W 1 A"
    assert [call["alert"]["id"], call["alert"]["state"]] == [int(apnea["id"]), "active"]
    waited = datetime.fromisoformat(call["time"]) - raised
    assert waited.total_seconds() >= SECOND_TIER_AFTER_S - 0.1
    ward.engine.start()
    ward.site.ctl("--room", "room-1", "ack", apnea["id"], "--by", "charge nurse")
    for receiver in (ward.nurse, ward.charge_nurse):
        assert receiver.awaits("acknowledged", "apnea")["answered_by"].startswith("charge nurse")
    assert ward.nurse.events("apnea") == ["raised", "acknowledged"]
    assert ward.charge_nurse.events("apnea") == ["escalated", "acknowledged"]

    end = now()
    for name in ROOMS:
        # A receiver that is searched all the time has none left to work off its backlog.
        for vitals in (ward.hl7_vitals, ward.fhir_vitals):
            eventually(lambda: max(vitals(name)) > end, every_s=3)
        # The two queues failed at different times, so each is a witness for the other. The kill may
        # have caught one report on its way to the disk.
        by_hl7, by_fhir = (
            {time: rate for time, rate in vitals(name).items()
             if time < end and not (name == "1" and abs((time - killed).total_seconds()) < 2)}
            for vitals in (ward.hl7_vitals, ward.fhir_vitals))
        assert by_hl7.keys() == by_fhir.keys()
        assert all(abs(by_hl7[time] - by_fhir[time]) < 0.11 for time in by_hl7)
        assert len([time for time in by_hl7 if outage < time < killed]) >= 3

        def are_all_told():
            kept = {each["id"] for each in ward.alerts(name, "--all")}
            started = [each for each in ward.reports(name, "R40") if "|start|" in str(each)]
            return len(started) == len(kept)

        eventually(are_all_told, every_s=3)
    told = [each for each in ward.reports("1", "R40") if "MDC_EVT_APNEA" in str(each)]
    assert [str(results_in(each)["68483"](5)) for each in told] == ["enabled", "alert-acknowledged"]
    assert {each["PID.3"] for each in told} == {"T-1"}
