"""`duewindow solve`, on this machine."""

import json
import signal
import subprocess
import sys

import openpyxl
import pytest

from duewindow.reading import read
from tests.cli.running import EXAMPLES, PAIR, ROOT, Terminal, jobs_json, run
from tests.exhaustive import optimum

PAIR_OPTIMUM = optimum(read(PAIR[0], setups=PAIR[2]).model_dump(mode="json", exclude_unset=True))


def test_piped_output_is_a_plain_table():
    setups = {"setup_times": [[0, 7], [9, 0]]}
    ran = run("solve", "-", input=jobs_json({"due_date": 10}, {"due_date": 20.5}, **setups))
    assert ran.exit_code == 0
    assert ran.stdout.splitlines()[:8] == [
        "#  job  setup  start  end  due from  due by  finishes  cost",
        "1  A        0      0   10        10      10  on time      0",
        "2  B        7     17   27      20.5    20.5  6.5 late    13",
        "",
        "Status  optimal (proved)",
        "Cost    13 (earliness 0, tardiness 13)",
        "Jobs    1 on time, 0 early, 1 late",
        "Bound   13 (gap 0.00%)",
    ]


def test_json_is_the_result_alone_and_each_export_is_written(tmp_path):
    files = [tmp_path / name for name in ("s.csv", "s.XLSX", "s.svg", "s.json")]
    ran = run("solve", *PAIR, "--json", *(word for file in files for word in ("-o", file)))
    result = json.loads(ran.stdout)
    assert (ran.exit_code, result["status"], result["objective"]) == (0, "optimal", PAIR_OPTIMUM)
    first = result["schedule"][0]["id"]
    assert files[0].read_text().splitlines()[1].startswith(f"1,{first},")
    assert openpyxl.load_workbook(files[1].rename(tmp_path / "s.xlsx"))["schedule"]["B2"].value == first
    assert "<svg" in files[2].read_text() and json.loads(files[3].read_text()) == result


def test_the_formulation_reaches_the_solver():
    result = json.loads(run("solve", *PAIR, "--json", "-f", "bg", "--threads", 1, "--seed", 3).stdout)
    assert (result["objective"], result["solver"]["cbc_ran"]) == (PAIR_OPTIMUM, True)


def test_an_optimal_initial_sequence_comes_back():
    for order in ("A,B,C", "C,A,B"):
        ran = run("solve", "-", "--json", "--initial-sequence", order, input=jobs_json({}, {}, {}))
        assert ",".join(row["id"] for row in json.loads(ran.stdout)["schedule"]) == order


def test_infeasible_exits_3_with_the_reason_and_writes_no_schedule(tmp_path):
    ran = run("solve", "-", "-o", tmp_path / "s.csv", input=jobs_json({"deadline": 12}, {"deadline": 12}))
    assert ran.exit_code == 3 and "infeasible (proved)" in ran.stdout and "Reason" in ran.stdout
    assert "is not written" in ran.stderr and not (tmp_path / "s.csv").exists()


def test_no_schedule_in_time_exits_4():
    ran = run("solve", EXAMPLES / "twelve-jobs.json", "-f", "IT", "--no-tighten", "-t", 0.01)
    assert ran.exit_code == 4 and "no schedule found" in ran.stdout


@pytest.mark.parametrize(
    ("arguments", "text", "words"),
    [
        (["nowhere.csv"], "", "cannot read nowhere.csv: No such file"),
        ([EXAMPLES], "", "Is a directory"),
        (["-"], "{", "broken JSON at line 1"),
        (["-"], jobs_json({"processing_time": -1}), "(at /instance/jobs/0/processing_time)"),
        (["-"], "id;P;due;alpha;beta\nA;1.234;5;1;1", "set --decimal to point"),
        ([*PAIR, "-f", "H"], "", "must be auto, G, BG or IT"),
        ([*PAIR, "-t", "nan"], "", "finite"),
        ([*PAIR, "--time-zone", "Mars"], "", "such as Europe/Lisbon"),
        ([*PAIR, "-o", "plan.pdf"], "", "cannot tell the format"),
        ([*PAIR, "-o", "nowhere/s.csv"], "", "there is no folder"),
        ([*PAIR, "-o", PAIR[2]], "", "would be overwritten"),
        ([*PAIR, "--url", "127.0.0.1"], "", "--url must look like"),
        (
            ["-", "-f", "G"],
            jobs_json({"pausable": True}, machine={"downtime": [{"start": 5, "end": 6}]}),
            "auto",
        ),
    ],
    ids=range(13),
)
def test_bad_input_exits_2_with_a_plain_message(arguments, text, words):
    ran = run("solve", *arguments, input=text)
    assert (ran.exit_code, ran.stdout) == (2, "") and words in ran.stderr


def test_the_limits_come_from_the_environment():
    assert "limit of 5" in run("solve", *PAIR, env={"DUEWINDOW_MAX_JOBS": "5"}).stderr
    assert "must be a number" in run("solve", *PAIR, env={"DUEWINDOW_MAX_JOBS": "many"}).stderr


def test_users_text_cannot_steer_the_terminal():
    awkward = "[red]\x1b]0;title\x07\x9b2J\u202e"
    ran = run("solve", "-", input=jobs_json({"id": awkward, "due_date": 1}, name=awkward), color=True)
    assert ran.stdout.count(r"[red]\x1b]0;title\x07\x9b2J\u202e") == 2
    assert "warning" in ran.stderr and not set("\x07\x9b\u202e") & set(ran.output)


def test_a_first_run_says_that_it_compiles_and_can_be_left(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with Terminal(tmp_path, "solve", *PAIR) as shell:
        shell.wait_for("Compiling the solver")
        shell.process.send_signal(signal.SIGINT)
        assert shell.exit_code() == 130
    assert b"Traceback" not in shell.shown


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    run("generate", "--jobs", 200, "-o", tmp_path / "hard.json")
    with Terminal(
        tmp_path, "solve", tmp_path / "hard.json", "--json", "-t", 600, "-o", tmp_path / "s.csv"
    ) as shell:
        shell.wait_for("gap")
        shell.process.send_signal(signal.SIGINT)
        assert shell.exit_code() == 130
    result = json.loads(shell.stdout.read_text())
    assert (result["status"], result["solver"]["stop_reason"]) == ("feasible", "stopped")
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 201


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "duewindow_app", "solve", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "duewindow_app.cli" in imported and not imported & {
        "numba",
        "numpy",
        "mip",
        "duewindow",
        "fastapi",
        "httpx",
    }
