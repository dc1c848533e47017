"""The benchmarks' own parts: the CP-SAT yardstick and the table."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from benchmarks import table1
from tests.exhaustive import optimum
from tests.strategies import plain_instance


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the benchmarks extra")
def test_the_cpsat_model_has_the_exhaustive_optimum():
    """In a process of its own, as OR-Tools and mip each bring a CBC library, and the two clash."""
    instances = [plain_instance(seed, triangle=seed % 2 == 0) for seed in range(30)]
    code = (
        "import json, sys\n"
        "from benchmarks.cpsat import solve_cpsat\n"
        "from duewindow.model import parse_instance\n"
        "print(json.dumps([solve_cpsat(parse_instance(data), 600, 1)[:3] for data in json.load(sys.stdin)]))"
    )
    root = Path(__file__).parents[2]
    output = subprocess.check_output(
        [sys.executable, "-c", code], input=json.dumps(instances).encode(), cwd=root
    )
    assert json.loads(output) == [["optimal", optimum(data), optimum(data)] for data in instances]


@pytest.mark.usefixtures("cbc_here")
def test_table_1_has_the_share_proved_and_the_gap_of_each_formulation(capsys):
    table1.table_1(sizes=[3], count=2, limit=600, tighten=True)
    jobs, *cells = capsys.readouterr().out.strip().splitlines()[-1].strip("| ").split(" | ")
    assert (jobs, cells[0::3], cells[1::3]) == ("3", ["100"] * 3, ["0.0"] * 3)
