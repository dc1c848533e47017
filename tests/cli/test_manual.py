"""Runs the examples of docs/files.md, docs/columns.md and docs/command-line.md."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from duewindow.reading.options import ReadingOptions
from tests.cli.running import EXAMPLES, PATIENCE, ROOT, run
from tests.reading.sheets import CLOCK, faults, instance, with_column

FILES = (ROOT / "docs/files.md").read_text()
COLUMNS = (ROOT / "docs/columns.md").read_text()
COMMAND_LINE = (ROOT / "docs/command-line.md").read_text()


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


@pytest.mark.parametrize("page", [FILES, COLUMNS, COMMAND_LINE], ids=["files", "columns", "command-line"])
def test_the_commands_succeed(page, service, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).replace("http://127.0.0.1:8000", service.url).splitlines():
        program, *arguments = shlex.split(line)
        if program == "duewindow":
            assert run(*arguments).exit_code == 0, line
        else:
            command = {"python": [sys.executable], "curl": ["curl", "--silent", "--fail"]}[program]
            assert subprocess.run([*command, *arguments], timeout=PATIENCE).returncode == 0, line


def test_the_tables_mean_what_the_page_says():
    jobs, matrix, rows, rules, campaigns, by_line, side_by_side = blocks(FILES, "csv")
    by_id = instance(jobs, matrix)
    assert (by_id["jobs"][0]["processing_time"], by_id["frozen"]) == (12.5, ["007"])
    assert (by_id["setup_times"], by_id["initial_setup_times"]) == ([[0, 7], [None, 0]], [0, 3])
    assert instance(jobs, rows)["changeovers"][1] == {"from": "*", "to": "*", "time": 30, "cost": 80}
    coils = "order,minutes,width,colour,length (m)\nA,5,1500,black,900\n"
    mill = instance(coils, rules, campaigns=campaigns, setup_time_mode="sum")
    assert mill["setup_rules"][0] == {"attribute": "width", "rises_over": 50, "forbidden": True}
    assert mill["machine"]["campaign"]["limits"][0] == {"of": "length", "max": 80_000, "used": 12_000}
    either, _ = instance(by_line, **CLOCK)["jobs"]
    assert either["machines"] == ["MILL1", {"id": "MILL2", "processing_time": 240, "cost": 200}]
    places = [job["machines"] for job in instance(side_by_side, **CLOCK)["jobs"]]
    assert places == [["MILL1", {"id": "MILL2", "processing_time": 240}], ["MILL2"]]


def test_the_message_and_the_options_are_current():
    assert blocks(FILES, "text")[0].strip() in faults(with_column("due_date", "03/04/2026"))
    assert all(f"`{option}`" in FILES for option in ReadingOptions.model_fields)
