"""What a revision says about the past, as every line needs to know it."""

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.solved import Solved

OUT_OF_RANGE = "is out of range: the work that is under way would never end"


class News:
    """`now` never goes back, so it may be later than `said_now`. The lines add to `flaws`."""

    def __init__(self, parent: Solved, revision: Revision, instance: NextInstance) -> None:
        self.parent, self.revision, self.instance = parent, revision, instance
        self.said_now = None if revision.now is None else parent.time(revision.now)
        self.now = max((time for time in (self.said_now, parent.now) if time is not None), default=None)
        self.reported: dict[str, Path] = {
            entry.id: ("progress", k) for k, entry in enumerate(revision.progress)
        }
        self.flaws: list[Flaw] = []
        self.followers: dict[str, list[str]] = {}
        for name, job in instance.jobs.items():
            for earlier in job.get("after", ()):
                self.followers.setdefault(earlier, []).append(name)

    def has_come(self, time: int) -> bool:
        return self.now is not None and time < self.now

    def is_ahead(self, time: int) -> bool:
        return self.now is not None and time > self.now
