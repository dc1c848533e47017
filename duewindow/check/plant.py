"""The check's own reading of what all lines of an instance share: its clock, its jobs and its money."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from duewindow.check.exact import MILLION, CheckFailed, millionths, require
from duewindow.model import Instance, Job
from duewindow.model.values.kinds import Kind, numbers_in

MICROSECOND = timedelta(microseconds=1)

_NOT_SHARED = ("jobs", "machine", "machines", "changeovers", "setup_rules")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


class Plant:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.has_totals = instance.has_plant_totals
        self.has_campaigns = any(line.campaign for line in [instance.machine, *(instance.machines or ())])
        self.has_setup_reasons = instance.has_setup_reasons
        self.position = {job.id: j for j, job in enumerate(instance.jobs)}
        self.zone = ZoneInfo(instance.time_zone) if instance.time_zone else None
        self.unit_seconds = _SECONDS[instance.time_unit or "second"]
        self.origin = datetime.fromisoformat(instance.origin.upper()) if instance.origin else None

    def time(self, point: float | str) -> int:
        if not isinstance(point, str):
            return millionths(point)
        if self.origin is None or self.instance.time_unit is None:
            raise CheckFailed("there is a timestamp but no origin")
        microseconds = (datetime.fromisoformat(point.upper()) - self.origin) // MICROSECOND
        time, rest = divmod(microseconds, self.unit_seconds)
        require(rest == 0, f"{point} lies on no grid")
        return time

    def penalty(self, time: int, rate: float | None) -> Fraction:
        per = _SECONDS[self.instance.cost_per] if self.instance.cost_per else self.unit_seconds
        return Fraction(time * millionths(rate or 0) * self.unit_seconds, MILLION**2 * per)

    def figure(self, cost: Fraction) -> float:
        """A cost as a result must give it."""
        shown = round(cost, 6) if self.instance.cost_per else cost
        return int(shown) if shown.denominator == 1 else float(shown)

    def times(self) -> Iterator[int]:
        """Every time that belongs to no line."""
        for kind in (Kind.POINT, Kind.DURATION):
            parts = [*numbers_in(Instance, self.instance, kind, leaving_out=_NOT_SHARED)]
            for job in self.instance.jobs:
                parts += numbers_in(Job, job, kind)
            yield from (self.time(time) for _, _, times in parts for time in times.values())
