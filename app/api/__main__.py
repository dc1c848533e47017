"""Prints the OpenAPI document: `python -m app.api > openapi.json`."""

import json

from app.api.application import create_app
from app.settings import Settings

if __name__ == "__main__":
    print(json.dumps(create_app(Settings()).openapi(), indent=2))
