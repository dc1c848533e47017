"""Small instances with their right answers: `name`, `instance`, and `optimum` (None: infeasible)."""

import json
from pathlib import Path


def _load(name):
    return [json.loads(line) for line in Path(__file__).with_name(name).read_text("utf-8").splitlines()]


EDGES = _load("edges.jsonl")  # inputs on which a literal reading of the paper goes wrong
PLANT = _load("plant.jsonl")  # mixes of the plant rules
SHIFTS = _load("shifts.jsonl")  # weekly shifts across a clock change
STEEL = _load("steel.jsonl")  # mixes of attribute rules and campaigns with the other rules
WHOLE_PLANT = _load("whole-plant.jsonl")  # mixes of lines, skips, fees, moves and line costs
CASES = EDGES + PLANT
