"""Valid input: what it means, that it round-trips, and that the JSON schema tells the truth."""

import json

import numpy as np
import pytest
from jsonschema_rs import Draft202012Validator

from duewindow.model import (
    Changeover,
    EvaluationRequest,
    Instance,
    Job,
    Machine,
    Request,
    parse_instance,
    parse_request,
)
from duewindow.model.instance import EXAMPLE
from tests.cases import CASES
from tests.model.support import job, plan, stops
from tests.strategies import plant_instance


def test_valid_instances_fit_the_schema_and_come_back_as_given():
    schema = Draft202012Validator(Instance.model_json_schema())
    for data in [case["instance"] for case in CASES] + [plant_instance(seed) for seed in range(30)]:
        schema.validate(data)
        instance = parse_instance(data)
        assert instance.model_dump(mode="json", exclude_unset=True) == data
        assert parse_instance(json.loads(instance.model_dump_json())) == instance


@pytest.mark.parametrize(
    "data", [plan(job("a", 0)), plan(job("a", colour="red")), plan(job("a", window_start=1))]
)
def test_the_schema_refuses_what_the_parser_refuses(data):
    assert not Draft202012Validator(Instance.model_json_schema()).is_valid(data)


@pytest.mark.parametrize("model", [Instance, Request, EvaluationRequest])
def test_the_schema_has_a_working_example_and_describes_its_fields(model):
    schema = model.model_json_schema()
    model.model_validate(schema["examples"][0])
    fields = [field for part in [schema, *schema["$defs"].values()] for field in part["properties"].values()]
    assert all("description" in field or "$ref" in field for field in fields)


def test_a_request_has_its_defaults_and_tolerates_case_and_repeats():
    request = parse_request({"instance": EXAMPLE, "formulation": "bg", "initial_sequence": [7, "x", "7"]})
    assert (request.formulation, request.initial_sequence) == ("BG", ["7", "x"])
    assert (request.tighten, request.time_limit, request.gap_limit, request.seed) == (True, 60, 0, 0)


def test_whole_numbers_are_ids_everywhere():
    scaled = parse_instance(plan(job(7), job("007", after=[7, "7"]), frozen=[7])).scaled
    assert (scaled.ids, scaled.after, scaled.lines[0].frozen) == (["7", "007"], [(0, 1)], [0])


def test_changeovers_take_the_first_match_and_no_wildcard_within_a_family():
    jobs = [job(k, family=family) for k, family in enumerate(["flat", "flat", "angle", "angle"])]
    rules = [
        {"from": "round", "to": "angle", "forbidden": True},
        {"from": "*", "to": "flat", "time": 2, "cost": 0.5},
        {"from": "*", "to": "*", "time": 9},
        {"from": "angle", "to": "angle", "time": 1},
        {"from": "angle", "to": "flat", "time": 7},
    ]
    scaled = parse_instance(plan(*jobs, changeovers=rules, machine={"initial_family": "round"})).scaled
    assert scaled.lines[0].setups.time.tolist() == [
        [0, 0, 9, 9],
        [0, 0, 9, 9],
        [2, 2, 0, 1],
        [2, 2, 1, 0],
        [2, 2, 0, 0],
    ]
    assert scaled.lines[0].setups.allowed[-1].tolist() == [True, True, False, False]
    assert scaled.cost(scaled.lines[0].setups.cost[-1, 0]) == 0.5


def test_downtime_is_merged_sorted_and_clipped():
    machine = stops((30, 40), (-5, 1), (1, 6), (35, 37), (40, 42), (9, 9), available_from=4)
    assert parse_instance(plan(job("a"), machine=machine)).scaled.lines[0].downtime == [(4, 6), (30, 42)]


def test_an_instance_can_be_built_from_objects_and_arrays():
    jobs = [Job(**job("a", family="flat")), Job(**job("b", np.int64(3), family="angle"))]
    rules = [Changeover(**{"from": "*", "to": "*", "time": 4})]
    by_rules = Instance(jobs=jobs, changeovers=rules, machine=Machine(initial_family="flat"))
    by_matrix = Instance(jobs=jobs, setup_times=np.full((2, 2), 4), initial_setup_times=[0, 4])
    assert (
        by_rules.scaled.lines[0].setups.time.tolist()
        == by_matrix.scaled.lines[0].setups.time.tolist()
        == [[0, 4], [4, 0], [0, 4]]
    )


def test_a_changed_copy_is_scaled_afresh():
    assert parse_instance(EXAMPLE).model_copy(update={"frozen": ["rebar-10"]}).scaled.lines[0].frozen == [1]


def test_parsing_neither_changes_nor_shares_the_callers_data():
    data = plan(job("a", metadata={"tags": []}), setup_times=[["-"]])
    instance = parse_instance(data)
    data["jobs"][0]["metadata"]["tags"].append("later")
    assert data["setup_times"] == [["-"]]
    assert instance.jobs[0].metadata == {"tags": []}
