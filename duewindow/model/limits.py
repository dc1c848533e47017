"""How large an input may be."""

import math
import sys
from dataclasses import dataclass

MAX_DECIMALS = 6
MAX_NUMBER = 10**15  # fifteen digits survive JSON and floating point unchanged
MAX_OBJECTIVE = 2**60  # leaves room to add a few objectives in 64 bits
MAX_TEXT = 1_000
MAX_METADATA_CHARACTERS = 16_384
MAX_METADATA_DEPTH = 16
MAX_LINES = 50
MAX_SETUP_CELLS = 2**24  # in the matrices of all lines whose setups differ, unless all are the same
MAX_ATTRIBUTES = 32  # of one job
MAX_RULED_ATTRIBUTES = 16  # that one list of setup rules names, as each takes a pass over all pairs of jobs
MAX_SETUP_RULES = 50_000  # of the instance, and of all lines together
MAX_STEP_RULES = 200  # of those in one list, with `rises_over` or `falls_over`
MAX_CAMPAIGN_LIMITS = 4
MAX_STOPS = 10_000  # on one line
MAX_STOPS_IN_ALL = 50_000
MAX_SHIFTS = 200  # entries in the list
MAX_SHIFTS_AHEAD = 100_000  # single shifts, from the machine's opening to the end of the longest plan
MAX_SHIFT_YEARS = 100
MAX_LIST = 250_000


@dataclass(frozen=True)
class Limits:
    """The limits that an operator may set."""

    max_jobs: int = 2_000
    max_body_bytes: int = 64 * 2**20
    max_time_limit: float = 3_600


# An Instance or a Request has passed limits of the caller's choice.
ALREADY_ADMITTED = Limits(max_jobs=sys.maxsize, max_time_limit=math.inf)
