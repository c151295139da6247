"""What a daemon has on record, and what must be true of it after any kind of restart."""

from datetime import datetime, timedelta, timezone

from harness import holds

ALL = ("--limit", "1000000")
# An open alert goes on with its life.
LASTING = ("id", "type", "bed_id", "raise_time", "acknowledgement")


def by_id(items):
    return {item["id"]: item for item in items}


def saved_trends(room, bed):
    """Those of the last 20 s may still grow."""
    limit = datetime.now(timezone.utc) - timedelta(seconds=20)
    return {point["start_time"]: point for point in room.ctl("history", bed, "--step", "10s")
            if datetime.fromisoformat(point["start_time"]) < limit}


def records_of(room, has_stays=True):
    records = {
        "alerts": {alert["id"]: {key: alert[key] for key in LASTING if key in alert}
                   for alert in room.ctl("alerts", "--all", *ALL)},
        "changes": by_id(room.ctl("changes", *ALL)),
        "settings": {bed: room.bed(bed)["config"] for bed in ("bed-1", "bed-2")},
        "sensors": {sensor: room.ctl("get", sensor)[0]["config"]
                    for sensor in ("radar", "finger", "unplugged-4")},
        "trends of bed-1": saved_trends(room, "bed-1"),
        "trends of bed-2": saved_trends(room, "bed-2"),
    }
    if has_stays:
        records["stays"] = by_id(room.ctl("stays", *ALL))
        records["actions"] = by_id(room.ctl("actions", *ALL))
    return records


def assert_nothing_is_lost(room, before):
    now = records_of(room)
    assert [kind for kind in before if not before[kind]] == [], "there was nothing to lose"
    assert [(kind, item, now[kind].get(key)) for kind in before
            for key, item in before[kind].items() if not holds(now[kind].get(key, {}), item)] == []


def assert_the_arrest_is_known(room, apnea):
    vitals = room.bed("bed-1")["vitals"]
    assert vitals["occupancy"] != "OCCUPANCY_VACANT"
    assert vitals["last_known_occupancy"] == "OCCUPANCY_OCCUPIED"
    alert = by_id(room.ctl("alerts"))[apnea["id"]]
    assert (alert["raise_time"], alert["state"]) == (apnea["raise_time"], "ALERT_STATE_ACTIVE")
    trends = room.ctl("history", "bed-1", "--from", "24h")
    assert trends and [point for point in trends if point["vacant_ratio"]] == []


def assert_the_state_is_whole(room):
    checked = room.run("""
        cd /var/lib/vitalsd
        for file in vitals.db $(find . -path './outbox/*.db'); do
          setpriv --reuid vitalsd --regid vitalsd --clear-groups \\
            sqlite3 -readonly -cmd '.timeout 30000' $file 'PRAGMA integrity_check'
        done
        find . -name '*.damaged-*' -o -name '*.undone-*'""")
    assert set(checked.split("\n")) == {"ok"}
    faults = ("ALERT_TYPE_STORAGE_FAILURE", "ALERT_TYPE_CONFIGURATION_FAILURE")
    assert [alert for alert in room.ctl("alerts", "--all", *ALL) if alert["type"] in faults] == []
