"""Sends recorded requests, and reduces each answer to what a program may rely on.

To record a release, give its folder an exchanges.json of requests, start it with an empty store and one
key, and run: python -m tests.promises.exchanges FOLDER URL KEY
"""

import csv
import io
import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import httpx
import openpyxl

HEADERS = ("content-type", "content-disposition", "location", "retry-after", "www-authenticate", "allow")
# These depend on the moment or on the solver's way to the optimum, or are sentences for people.
VARYING = {
    *("created_at", "started_at", "finished_at", "solve_seconds", "seconds", "next_cursor"),
    *("variables", "constraints", "workers", "title", "detail", "reason"),
}
MAY_BE_NULL = {"found_by", "proved_by", "note"}


class Conversation:
    """An exchange with `keep` names its solve, and later ones write that name as <name> for the id."""

    def __init__(self, client, folder):
        self._client, self._files, self._ids = client, folder / "files", {}

    def answer_to(self, exchange):
        method, path = re.sub(r"<(\w+)>", lambda name: self._ids[name[1]], exchange["call"]).split()
        files = {
            part: (name, (self._files / name).read_bytes())
            for part, name in exchange.get("files", {}).items()
        }
        sent = {name: exchange.get(name) for name in ("json", "content", "data", "headers")}
        response = self._client.request(method, path, files=files or None, **sent)
        if "keep" in exchange:
            self._ids[exchange["keep"]] = response.raise_for_status().json()["id"]
        headers = {name: response.headers[name] for name in HEADERS if name in response.headers}
        text = json.dumps({"status": response.status_code, "headers": headers, "body": body_of(response)})
        for name, solve_id in self._ids.items():
            text = text.replace(solve_id, f"<{name}>")
        return json.loads(text)


def body_of(response):
    media_type = response.headers.get("content-type", "")
    if not response.content:
        return None
    if "json" in media_type:
        return steady(response.json())
    if "csv" in media_type:
        return list(csv.reader(io.StringIO(response.content.decode())))
    if "spreadsheet" in media_type:
        return {
            sheet.title: cells_of(sheet) for sheet in openpyxl.load_workbook(io.BytesIO(response.content))
        }
    if "svg" in media_type:
        return ElementTree.fromstring(response.content).tag
    return sorted(set(re.findall(r"^# TYPE (.*)", response.text, re.MULTILINE)))  # the metrics


def cells_of(sheet):
    return [[cell.isoformat() if hasattr(cell, "year") else cell for cell in row] for row in sheet.values]


def steady(value, name=None):
    """The value with every field kept, and only the type of those that vary."""
    if name in MAY_BE_NULL and isinstance(value, str | None):
        return "<text or null>"
    if name in VARYING and value is not None:
        return "<text>" if isinstance(value, str) else "<number>" if isinstance(value, int | float) else value
    if name == "progress":
        return sorted({" ".join(point) for point in value})
    if name == "misfits":
        return {formulation: steady(why, "detail") for formulation, why in value.items()}
    if isinstance(value, dict):
        return {field: steady(inner, field) for field, inner in value.items()}
    return [steady(inner) for inner in value] if isinstance(value, list) else value


def read_exchanges(folder):
    return json.loads((folder / "exchanges.json").read_text("utf-8"))


def record(folder, url, key):
    with httpx.Client(base_url=url, headers={"Authorization": f"Bearer {key}"}, timeout=120) as client:
        conversation = Conversation(client, folder)
        exchanges = [each | {"answer": conversation.answer_to(each)} for each in read_exchanges(folder)]
    lines = ",\n".join(json.dumps(exchange, ensure_ascii=False) for exchange in exchanges)
    (folder / "exchanges.json").write_text(f"[\n{lines}\n]\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]), *sys.argv[2:])
