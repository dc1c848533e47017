"""The version is read from here, since an editable install's metadata keeps the one that it was made with."""

VERSION = "0.3.0"
