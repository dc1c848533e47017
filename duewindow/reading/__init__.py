"""Reads the files that planners and the literature keep instances in."""

from duewindow.reading.json_file import decode_json
from duewindow.reading.source import Upload
from duewindow.reading.uploads import Reading, read, read_upload

__all__ = ["Reading", "Upload", "decode_json", "read", "read_upload"]
