"""The Lua script that makes every change to the store, put together from the files in this folder."""

import json
from importlib.resources import files

from duewindow_worker.store.rights import NEEDED_CALLS

# Each part may use what the parts before it define.
_PARTS = (
    "record",
    "clock",
    "memory",
    "metrics",
    "descent",
    "versions",
    "queues",
    "states",
    "owners",
    "plans",
    "turns",
    "attempts",
    "settings",
    "forgetting",
    "sweep",
    "callbacks",
    "census",
    "main",
)

SCRIPT = "\n".join(
    [
        f"local NEEDED_CALLS = cjson.decode('{json.dumps(NEEDED_CALLS)}')",
        *(files(__name__).joinpath(f"{part}.lua").read_text(encoding="utf-8") for part in _PARTS),
    ]
)
