import json
from datetime import datetime

import pytest
from harness import SLEEPER, SOURCE, UNPLUGGED, eventually, run, sensors

EXPORT = ("--format", "fhir", "--step", "10s", "--patient")
VALIDATE = """
    const resource = JSON.parse(require("fs").readFileSync(0, "utf8"));
    const verdict = new (require("fhir").Fhir)().validate(resource, { errorOnUnexpected: true });
    console.log(JSON.stringify(verdict.messages));
"""


def problems(resource):
    done = run("node", "-e", VALIDATE, input=json.dumps(resource),
               cwd=SOURCE / "tests/downstream/fhir")
    # It holds no copy of LOINC, and so warns of every code.
    return [
        problem for problem in json.loads(done.stdout)
        if problem["severity"] != "info" and "loinc.org) not found" not in problem["message"]
    ]


def export(room, bed, *options, patient="Patient/p-1"):
    return json.loads(room.ctl("history", bed, *EXPORT, patient, *options).stdout)


def observations(bundle):
    return [entry["resource"] for entry in bundle.get("entry", [])]


@pytest.fixture(scope="module")
def bundle(shared_room):
    shared_room.start_daemon(sensors(SLEEPER, UNPLUGGED))
    eventually(lambda: len(observations(export(shared_room, "bed-1"))) >= 4)
    return export(shared_room, "bed-1")


def test_the_validator_accepts_it(bundle):
    assert problems(bundle) == []


@pytest.mark.parametrize("damage", [{"status": "guessed"}, {"code": None}, {"pulse": 1}])
def test_the_validator_can_fail(bundle, damage):
    entry = bundle["entry"][0]
    damaged = {key: value for key, value in {**entry["resource"], **damage}.items() if value}
    assert problems({**bundle, "entry": [{**entry, "resource": damaged}]})


def test_a_stay_is_exported_under_its_patient_id_and_never_with_another(room):
    room.start_daemon(sensors(SLEEPER))
    room.ctl("admit", "bed-1")
    room.ctl("discharge", "bed-1")
    stay = room.ctl_json("admit", "bed-1", "--patient-id", "T-001")[0]["stay"]["id"]
    options = ("history", "--stay", stay, *EXPORT[:-1])
    found = eventually(lambda: observations(json.loads(room.ctl(*options).stdout)))
    assert found[0]["subject"] == {"type": "Patient", "identifier": {"value": "T-001"}}
    assert problems(found[0]) == []
    mixed = room.ctl("history", "bed-1", *EXPORT, "Patient/p-1", status=2)
    assert "more than one patient" in mixed.stderr and not mixed.stdout


def test_it_follows_the_vital_signs_profile_and_says_that_it_is_simulated(bundle):
    rates = {}
    for observation in observations(bundle):
        assert observation["subject"] == {"reference": "Patient/p-1"}
        assert observation["category"][0]["coding"][0]["code"] == "vital-signs"
        assert datetime.fromisoformat(observation["effectiveDateTime"]).tzinfo
        assert observation["valueQuantity"]["code"] == "/min"
        assert observation["meta"]["security"][0]["code"] == "HTEST"
        assert "Not a measurement of the patient: simulation" in observation["note"][0]["text"]
        rates[observation["code"]["coding"][0]["code"]] = observation["valueQuantity"]["value"]
    assert rates == {"8867-4": pytest.approx(68, abs=5), "9279-1": pytest.approx(14, abs=3)}


def test_ids_are_the_same_in_every_export(bundle, shared_room):
    ids = [observation["id"] for observation in observations(bundle)]
    lines = shared_room.ctl_json("history", "bed-1", *EXPORT, "Patient/p-1")
    assert len(set(ids)) == len(ids) and set(ids) <= {line["id"] for line in lines}
    other = export(shared_room, "bed-1", patient="https://example.org/r4/Patient/p-2")
    assert not set(ids) & {observation["id"] for observation in observations(other)}


def test_nothing_from_before_the_start_is_given_to_the_patient(bundle, shared_room):
    first = observations(bundle)[0]["effectiveDateTime"]
    later = export(shared_room, "bed-1", "--from", first.replace("0Z", "1Z"))
    assert min(observation["effectiveDateTime"] for observation in observations(later)) > first


def test_an_unknown_rate_has_no_observation(bundle, shared_room):
    assert shared_room.ctl_json("history", "unplugged")
    assert export(shared_room, "unplugged") == {"resourceType": "Bundle", "type": "collection"}


def test_an_oximeters_saturation_is_an_observation_too(room):
    room.start_daemon(sensors("{id: finger, bed: bed-1, scene: {kind: ppg, speed: 8}}"))
    saturation = eventually(lambda: [
        each for each in observations(export(room, "bed-1"))
        if each["meta"]["profile"][0].endswith("/oxygensat")])[0]
    assert problems(saturation) == []
    assert [coding["code"] for coding in saturation["code"]["coding"]] == ["2708-6", "59408-5"]
    assert saturation["valueQuantity"]["code"] == "%"
    assert saturation["valueQuantity"]["value"] == pytest.approx(97, abs=2)


@pytest.mark.parametrize("options", [
    ("--format", "fhir"), ("--patient", "Patient/1"), (*EXPORT, "123"), (*EXPORT, "Device/1"),
    (*EXPORT, 'Patient/1","x'), (*EXPORT, "Patient/"),
])
def test_a_patient_must_be_named_properly(bundle, shared_room, options):
    refusal = shared_room.ctl("history", "bed-1", *options, status=2)
    assert "Patient/" in refusal.stderr and not refusal.stdout
