"""An instance's shifts as listed downtime, found by watching the wall clock. It uses none of our code."""

from datetime import datetime, timedelta
from fractions import Fraction
from itertools import groupby
from zoneinfo import ZoneInfo

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_STEP = timedelta(minutes=15)


def with_shifts_as_downtime(instance, weeks):
    machine = dict(instance["machine"])
    stops = stops_between_shifts(instance, machine.pop("shifts"), weeks)
    return {**instance, "machine": {**machine, "downtime": [*machine.get("downtime", []), *stops]}}


def hours_a_week(shifts):
    return Fraction(len({quarter for shift in shifts for quarter in _quarters(shift)}), 4)


def stops_between_shifts(instance, shifts, weeks):
    """The shifts and the origin must lie on quarters of an hour."""
    open_quarters = {quarter for shift in shifts for quarter in _quarters(shift)}
    origin, zone = datetime.fromisoformat(instance["origin"]), ZoneInfo(instance["time_zone"])
    is_open, latest = {}, datetime.min
    for step in range(-8, weeks * 7 * 96):
        instant = origin + step * _STEP
        # While the clock repeats an hour, the line stays as it was just before.
        latest = max(latest, instant.astimezone(zone).replace(tzinfo=None))
        is_open[instant] = latest.weekday() * 96 + latest.hour * 4 + latest.minute // 15 in open_quarters
    runs = [list(run) for opened, run in groupby(list(is_open)[8:], is_open.get) if not opened]
    return [{"start": run[0].isoformat(), "end": (run[-1] + _STEP).isoformat()} for run in runs]


def _quarters(shift):
    start, end = (int(shift[edge][:2]) * 4 + int(shift[edge][3:]) // 15 for edge in ("start", "end"))
    for day in shift["days"]:
        for quarter in range(start, end if end > start else end + 96):
            yield (DAYS.index(day) * 96 + quarter) % (7 * 96)
