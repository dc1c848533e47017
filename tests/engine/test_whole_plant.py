"""The known cases with several lines, skips, fees, moves and line costs, through `solve`."""

import pytest

from duewindow import solve
from tests.cases import WHOLE_PLANT


@pytest.mark.parametrize("case", WHOLE_PLANT, ids=lambda case: case["name"])
def test_a_known_case_is_proved(case):
    result = solve(case["instance"], time_limit=600)
    assert result.status == ("infeasible" if case["optimum"] is None else "optimal")
    assert result.objective == case["optimum"]
