"""Weekly shifts: when they open the line, and that no plan outruns them."""

import pytest

from duewindow import solve
from tests.cases import SHIFTS


@pytest.mark.parametrize("case", SHIFTS, ids=lambda case: case["name"])
def test_the_known_optimum_across_a_clock_change_is_proved(case):
    result = solve(case["instance"], time_limit=60)
    assert (result.status, result.objective) == ("optimal", case["optimum"])
