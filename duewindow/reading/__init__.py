"""Reads the files that planners and the literature keep instances in."""

from duewindow.reading.interpretation import Interpretation, RefusedTable
from duewindow.reading.json_file import decode_json
from duewindow.reading.source import Upload
from duewindow.reading.uploads import FILE_PARTS, Reading, read, read_upload

__all__ = [
    "FILE_PARTS",
    "Interpretation",
    "Reading",
    "RefusedTable",
    "Upload",
    "decode_json",
    "read",
    "read_upload",
]
