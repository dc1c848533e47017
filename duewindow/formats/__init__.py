"""Reads the files that people and the literature keep instances in, and writes schedules for people."""

from duewindow.formats.json_file import decode_json
from duewindow.formats.reading import Reading, read, read_upload
from duewindow.formats.source import Upload

__all__ = ["Reading", "Upload", "decode_json", "read", "read_upload"]
