#!/usr/bin/python3
"""Throws seeded faults at a ward in which patients arrest, and checks what it says meanwhile."""

import argparse
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
sys.path += [str(SOURCE / "tests/downstream"), str(SOURCE / "clients/python/src")]
sys.dont_write_bytecode = True

import checker  # noqa: E402
import observer  # noqa: E402
import plan  # noqa: E402
import staff  # noqa: E402
import summary  # noqa: E402
from faults import Strike  # noqa: E402
from harness import eventually  # noqa: E402
from rig import Ward  # noqa: E402

LONGEST_CATCHING_UP_S = 150  # HL7 may wait 120 s for an acknowledgement
AFTERMATH_S = 60  # for which arrests go on after the planned faults


def strike_in_rounds(ward, place, rounds):
    with ThreadPoolExecutor(2) as pool:
        for each in rounds:
            if ward.is_over.wait(each.rest_s):
                return
            strikes = [Strike(ward, place, fault, len(each.faults) > 1) for fault in each.faults]
            list(pool.map(Strike.run, strikes))


def await_recovery(ward):
    deadline = ward.now() + LONGEST_CATCHING_UP_S
    while True:
        observer.take_stock(ward)
        ward.record.end = ward.now()
        if ward.now() > deadline or not checker.broken(ward.record, checker.PROMISES_OF_RECOVERY):
            return
        time.sleep(3)


def run_campaign(ward, options):
    names = [f"room-{number + 1}" for number in range(options.rooms)]
    rounds = plan.rounds_by_place(names, options.faults, options.seed, options.kinds)
    planned_s = max(sum(each.length_s for each in own) for own in rounds.values())
    for name in names:
        ward.open_room(name, options.radars, options.seed, planned_s + AFTERMATH_S)
    ward.open_station()
    clerks = [staff.Clerk(ward, room, options.seed) for room in ward.rooms.values()]
    for clerk in clerks:
        eventually(lambda: all(bed.vitals.heart_rate_bpm.HasField("value")
                               for bed in clerk.room.client.beds()))
        clerk.admit_all()
    observer.watch(ward)
    shift_is_over = threading.Event()
    people = [ward.keep_doing(lambda: staff.answer_ended_alerts(ward), 3, shift_is_over),
              *(ward.keep_doing(clerk.change_a_stay, 7, shift_is_over) for clerk in clerks)]

    pool = ThreadPoolExecutor(len(rounds))
    for job in as_completed(pool.submit(strike_in_rounds, ward, *each) for each in rounds.items()):
        job.result()
    ward.say("the faults are over")
    last_arrest_s = max((arrest.end for patient in ward.record.patients.values()
                         for arrest in patient.arrests), default=0)
    time.sleep(max(0, last_arrest_s - ward.now()) + checker.RECOVERY_S)
    shift_is_over.set()
    for person in people:
        person.join()
    await_recovery(ward)


def report(record):
    """Returns whether every promise held."""
    print(*summary.lines_about(record), sep="\n")
    broken = checker.broken(record)
    for promise, cases in broken.items():
        print(f"BROKEN {len(cases)} times: {promise.replace('_', ' ')}", *cases[:20], sep="\n  ")
    if not broken:
        print("Every promise held.")
    return not broken


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=1000)
    parser.add_argument("--rooms", type=int, default=20)
    parser.add_argument("--radars", type=int, default=1, help="in each room, one to a bed")
    parser.add_argument("--kinds", nargs="+", choices=plan.ROOM_FAULTS, default=plan.ROOM_FAULTS)
    parser.add_argument("--keep", action="store_true", help="keep the logs even if all holds")
    parser.add_argument("--judge", type=Path, metavar="FOLDER", help="only check a kept campaign")
    options = parser.parse_args()
    if options.judge:
        sys.exit(not report(pickle.loads((options.judge / "record.pickle").read_bytes())))
    folder = Path(tempfile.mkdtemp(prefix="vitals-chaos-"))
    print(f"Logs are in {folder}, which is kept if a promise is broken.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("stopped"))
    ward = Ward(folder)
    try:
        run_campaign(ward, options)
    finally:
        ward.close()
        (folder / "record.pickle").write_bytes(pickle.dumps(ward.record))
    if not report(ward.record):
        sys.exit(1)
    if not options.keep:
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
