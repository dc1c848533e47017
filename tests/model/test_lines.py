"""Several lines and the plant's costs as input: what they mean, and what is refused."""

import pytest

from duewindow.model import Result, TooLarge, parse_instance, parse_request
from duewindow.model.instance import EXAMPLE
from tests.cases import WHOLE_PLANT
from tests.model.support import faults, job, lines, plan, result_of, stops

ANY = {"from": "*", "to": "*", "time": 3}
TWO = lines("m", "n")
BERLIN = {"origin": "2026-03-02T06:00:00+01:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}
DAYTIME = {"shifts": [{"days": ["mon", "tue"], "start": "06:00", "end": "14:00"}]}


@pytest.mark.parametrize(
    ("data", "pointer", "phrase"),
    [
        (plan(job("a"), machines=TWO, machine={}), "/machine", "cannot be combined"),
        (plan(job("a"), machines=TWO, frozen=["a"]), "/frozen", "cannot be combined"),
        (plan(job("a"), machines=[]), "/machines", "is empty"),
        (plan(job("a"), machines=lines("m", "m")), "/machines/1/id", "line number 1 has it too"),
        (plan(job("a"), machines=[{}]), "/machines/0/id", "Line number 1: id is required"),
        (plan(job("a", machines=["m"])), "/jobs/0/machines", "needs the instance's machines"),
        (plan(job("a", machines=[]), machines=TWO), "/jobs/0/machines", "could run nowhere"),
        (plan(job("a", machines=["x"]), machines=TWO), "/jobs/0/machines/0", "unknown line"),
        (plan(job("a", machines=["m", {"id": "m"}]), machines=TWO), "/jobs/0/machines/1", "a second time"),
        (
            plan(job("a", machines=[{"id": "m", "processing_time": 0}]), machines=TWO),
            "/jobs/0/machines/0/processing_time",
            'Job "a": machines (entry 1): processing_time must be above 0',
        ),
        (
            plan(job("a", machines=["m"]), machines=lines("m", n={"frozen": ["a"]})),
            "/machines/1/frozen/0",
            'may not run on line "n"',
        ),
        (
            plan(job("a"), machines=lines(m={"frozen": ["a"]}, n={"frozen": ["a"]})),
            "/machines/1/frozen/0",
            "a second time",
        ),
        (
            plan(job("a"), machines=lines(m=stops((5, 2)))),
            "/machines/0/downtime/0/end",
            'Line "m": Downtime 1: end (2) is before start',
        ),
        (plan(job("a"), machines=lines(m=DAYTIME)), "/machines/0/shifts", "need time_zone"),
        (
            plan(job("a"), machines=lines(m={"setup_times": []})),
            "/machines/0/setup_times",
            "one row for each",
        ),
        (plan(job("a"), machines=lines(m={"changeovers": [ANY]})), "/jobs/0/family", 'line "m" has'),
        (
            plan(job("a", family="x"), changeovers=[], machines=lines(m={"initial_family": "y"})),
            "/changeovers",
            'no rule from family "y" to "x"',
        ),
        (
            plan(job("a"), machines=lines(m={"changeovers": [], "setup_costs": [[0]]})),
            "/machines/0/setup_costs",
            "cannot be combined",
        ),
        (plan(job("a"), initial_setup_costs=[None]), "/initial_setup_costs/0", "forbid going first"),
        (
            plan(job("a", family="x"), changeovers=[], initial_setup_costs=[1]),
            "/initial_setup_costs",
            "cannot",
        ),
        (plan(job("a", skip_cost=-1)), "/jobs/0/skip_cost", "0 or more"),
        (plan(job("a", planned_end="2026-03-02T06:00:00Z")), "/jobs/0/planned_end", "needs origin"),
        (
            plan({"id": "a", "processing_time": 1, "late_fee": 1, "window_start": 1}),
            "/jobs/0/window_end",
            "is required",
        ),
        (plan(job("a", 0.000001, skip_cost=10**15)), "/jobs/0/skip_cost", "out of range"),
        (plan(job("a", 0.000001, late_fee=10**15)), "/jobs/0/late_fee", "out of range"),
        (plan(job("a", planned_end=10**9), move_cost=10**10), "/move_cost", "out of range"),
        (
            plan(job("a", 10**9), machines=lines(m={"finish_cost": 10**10})),
            "/machines/0/finish_cost",
            "range",
        ),
        (plan(job("a", 0.000001), move_tolerance=10**15), "/move_tolerance", "out of range"),
        (
            plan(job("a", 0.000001, machines=[{"id": "m", "cost": 10**15}]), machines=TWO),
            "/jobs/0/machines/0/cost",
            "out of range",
        ),
        (
            plan(job("a", 0.5), machines=lines("m", n={"initial_setup_times": [10**15]})),
            "/machines/1/initial_setup_times",
            "out of range",
        ),
    ],
)
def test_what_contradicts_itself_or_cannot_be_counted_is_refused(data, pointer, phrase):
    found = faults(data)
    assert found.keys() == {pointer}
    assert phrase in found[pointer]


def test_a_fee_needs_a_window():
    assert "/jobs/0/window_end" in faults(plan({"id": "a", "processing_time": 1, "late_fee": 1}))


def test_changeovers_cover_only_the_families_that_meet_on_a_line():
    jobs = [job("a", family="flat", machines=["m"]), job("b", family="angle", machines=["n"])]
    jobs.append(job("no family", machines=["bare"]))
    instance = parse_instance(plan(*jobs, changeovers=[], machines=lines("m", "n", bare={"changeovers": []})))
    assert [line.may_run.tolist().index(True) for line in instance.scaled.lines] == [0, 1, 2]


def test_lines_with_equal_setups_share_them_and_have_their_own_openings():
    machines = lines("m", n={"changeovers": [ANY], "initial_family": "angle"}, bare={"changeovers": []})
    data = plan(job("a", family="flat"), job("b", family="angle"), changeovers=[ANY], machines=machines)
    m, n, bare = parse_instance(data).scaled.lines
    assert m.setups is n.setups
    assert [line.setups.time[line.opening_row].tolist() for line in (m, n)] == [[0, 0], [3, 0]]
    assert not bare.setups.time.any()


def test_decimals_on_any_line_of_a_job_are_kept():
    places = [{"id": "m", "processing_time": 9, "cost": 4}, {"id": "n", "processing_time": 0.25, "cost": 0.5}]
    scaled = parse_instance(plan(job("a", machines=places), machines=TWO)).scaled
    assert (scaled.time(scaled.lines[1].duration[0]), scaled.cost(scaled.lines[1].machine_cost[0])) == (
        0.25,
        0.5,
    )


def test_a_job_that_fits_no_opening_of_a_line_may_still_run_on_another():
    instance = parse_instance(plan(job("a", 9), job("b", 8), machines=lines("m", days=DAYTIME), **BERLIN))
    assert [line.duration.tolist() for line in instance.scaled.lines] == [[9, 8], [0, 8]]


@pytest.mark.parametrize("field", ["planned_end", "setup_release"])
def test_shifts_are_written_out_as_far_as_a_job_may_wait(field):
    instance = parse_instance(plan(job("a", **{field: 5000}), machine=DAYTIME, move_cost=1, **BERLIN))
    assert instance.scaled.lines[0].downtime[-1][0] > 5000


def test_the_limits_on_lines_and_on_their_different_setups():
    with pytest.raises(TooLarge, match="the limit is 50"):
        parse_instance(plan(job("a"), machines=lines(*range(51))))
    jobs = [job(j, family=j % 2) for j in range(2000)]
    machines = [{"id": k, "changeovers": [ANY | {"time": k}]} for k in range(5)]
    assert "room for 4 different kinds" in faults(plan(*jobs, machines=machines))["/machines/4"]


def test_an_instance_with_lines_can_be_written_out_and_read_again():
    for case in WHOLE_PLANT:
        written = parse_instance(case["instance"]).model_dump(mode="json")
        assert parse_instance(written).model_dump(mode="json") == written


def test_a_starting_order_has_the_form_of_the_lines_and_loses_its_repeats():
    data = plan(job("a"), job("b"), machines=TWO)
    request = parse_request({"instance": data, "initial_sequence": {"m": ["a", 7, "a"], "n": ["a", "b"]}})
    assert request.initial_sequence == {"m": ["a", "7"], "n": ["b"]}
    for instance, order, form in ((data, ["a"], "an object"), (EXAMPLE, {"m": ["a"]}, "a list")):
        found = faults({"instance": instance, "initial_sequence": order}, parse_request)
        assert f"must be {form}" in found["/initial_sequence"]


@pytest.mark.parametrize(
    "data",
    [
        *(plan(job("a", **{name: 0})) for name in ("skip_cost", "late_fee", "setup_release", "planned_end")),
        *(plan(job("a"), **{name: 0}) for name in ("move_cost", "move_tolerance")),
        *(plan(job("a"), machine={name: 0}) for name in ("setup_time_cost", "finish_cost")),
        plan(job("a"), machines=lines("m")),
    ],
)
def test_any_of_the_fields_brings_all_of_the_totals(data):
    written = result_of(parse_instance(data), ["a"], [10]).model_dump()
    assert written.keys() == Result.model_fields.keys() - {"answer", "resets"}
    assert (written["skipped"], written["machine_cost"], written["finish_penalty"]) == ([], 0, 0)
    assert ("machine" in written["schedule"][0]) == ("machines" in data)
