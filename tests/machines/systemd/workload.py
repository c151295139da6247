"""Staff who never rest, and a ledger of all that the daemon has confirmed to them."""

import itertools
import json
import threading

from records import ALL, by_id


class PowerIsOff(Exception):
    pass


class Workload:
    def __init__(self, room):
        self.room = room
        self.numbers = itertools.count(1)
        self.errors = []
        self.actors = set()
        self.admitted = {}
        self.limits = {}
        self.discharged = set()
        self.alerts = {}
        self.acknowledged = {}
        self.unanswered = set()
        self.bed_names = []

    def start(self):
        jobs = (self._admit_and_discharge, self._raise_and_answer, self._rename, self._read_alerts)
        self.threads = [threading.Thread(target=self._repeat, args=[job]) for job in jobs]
        for thread in self.threads:
            thread.start()

    def await_power_cut(self):
        for thread in self.threads:
            thread.join()
        assert self.errors == []

    def leave_an_alarm_open(self):
        for alarm in sorted(self.unanswered):
            self._acknowledge(alarm)
        self.unanswered = {self._raise("bed-5")}

    def losses(self):
        stays = by_id(self.room.ctl("stays", *ALL))
        alerts = by_id(self.room.ctl("alerts", "--all", *ALL))
        actors = {action["actor"].split()[0] for action in self.room.ctl("actions", *ALL)}
        names = {bed["after"].get("display_name") for change in self.room.ctl("changes", *ALL)
                 for bed in change["beds"] if "after" in bed}
        present = self.room.bed("bed-3")
        name_in_force = self.room.bed("bed-4")["config"].get("display_name") or "0"

        def limit_of(stay):
            is_present = present.get("stay", {}).get("id") == stay
            limits = present["limits"] if is_present else stays.get(stay, {}).get("last_limits", {})
            return limits.get("heart_rate", {}).get("high_bpm")

        found = {
            "actions": sorted(self.actors - actors),
            "admissions": [stay for stay, name in self.admitted.items()
                           if stays.get(stay, {}).get("name") != name],
            "limits": [stay for stay, limit in self.limits.items() if limit_of(stay) != limit],
            "discharges": [stay for stay in self.discharged
                           if stay not in stays or "end_time" not in stays[stay]["places"][-1]],
            "alerts": [alert for alert, time in self.alerts.items()
                       if alerts.get(alert, {}).get("raise_time") != time],
            "acknowledgements": [
                alert for alert, actor in self.acknowledged.items()
                if actor not in alerts.get(alert, {}).get("acknowledgement", {}).get("actor", "")],
            "open alerts": sorted(self.unanswered - by_id(self.room.ctl("alerts")).keys()),
            "settings": [name for name in self.bed_names if int(name) > int(name_in_force)],
            # The daemon lists only its latest changes.
            "changes": [name for name in self.bed_names[-10:] if name not in names],
        }
        return {kind: lost for kind, lost in found.items() if lost}

    def totals(self):
        return {"admissions": len(self.admitted), "limits": len(self.limits),
                "discharges": len(self.discharged), "alerts": len(self.alerts),
                "acknowledgements": len(self.acknowledged), "settings": len(self.bed_names)}

    def _repeat(self, job):
        try:
            while True:
                job()
        except PowerIsOff:
            pass
        except Exception as error:
            self.errors.append(error)
            self.room.machine.cut_power()

    def _call(self, *arguments):
        done = self.room.attempt(*arguments)
        if done.returncode != 0 and not self.room.machine.is_on:
            raise PowerIsOff
        assert done.returncode == 0, f"{arguments}: {done.stderr}"
        return [json.loads(line) for line in done.stdout.splitlines()]

    def _act(self, *arguments):
        """Each action has an actor of its own, by which it is found again."""
        actor = f"nurse-{next(self.numbers)}"
        reply = self._call(*arguments, "--by", actor)[0]
        self.actors.add(actor)
        return reply, actor

    def _raise(self, bed):
        alarm, _ = self._act("test-alarm", bed)
        self.alerts[alarm["id"]] = alarm["raise_time"]
        return alarm["id"]

    def _acknowledge(self, alert):
        _, self.acknowledged[alert] = self._act("ack", alert)

    def _admit_and_discharge(self):
        # The last cut may have left a patient in the bed.
        if stay := self._call("get", "--bed", "bed-3")[0].get("stay"):
            self._act("discharge", "bed-3")
            self.discharged.add(stay["id"])
        number = next(self.numbers)
        bed, _ = self._act("admit", "bed-3", "--name", f"Patient {number}")
        self.admitted[bed["stay"]["id"]] = f"Patient {number}"
        limit = 100 + number % 25
        self._act("limits", "bed-3", f"heart_rate.high_bpm={limit}")
        self.limits[bed["stay"]["id"]] = limit

    def _raise_and_answer(self):
        for alert in self._call("alerts", "--bed", "bed-4"):
            if alert.get("test"):
                self._acknowledge(alert["id"])
        self._raise("bed-4")

    def _rename(self):
        name = str(next(self.numbers))
        self._call("set", "--bed", "bed-4", f"display_name='{name}'")
        self.bed_names.append(name)

    def _read_alerts(self):
        for alert in self._call("alerts"):
            self.alerts[alert["id"]] = alert["raise_time"]
