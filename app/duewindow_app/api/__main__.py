"""Prints the OpenAPI document: `python -m duewindow_app.api > openapi.json`."""

import json

from duewindow_app.api.application import create_app
from duewindow_app.settings import Settings

if __name__ == "__main__":
    print(json.dumps(create_app(Settings()).openapi(), indent=2))
