"""A field says once what kind of number it is."""

import pytest

from duewindow.model import Instance, Job, Kind, Line, Request, Revision, kinds_of
from duewindow.model.values.base import Input, Patch
from duewindow.model.values.kinds import Trait, fields_marked, numbers_in


def inputs(model=Input):
    for subclass in model.__subclasses__():
        yield subclass
        yield from inputs(subclass)


def test_kinds_are_found_through_unions_and_further_marks():
    kinds = kinds_of(Job)
    assert [kinds[name] for name in ("deadline", "processing_time", "tardiness_cost", "late_fee")] == [*Kind]
    assert "initial_setup_times" not in kinds_of(Line)
    assert set(fields_marked(Job, Trait.HARD)) == {"release", "setup_release", "deadline", "fixed_start"}


def test_numbers_are_found_in_data_that_is_not_valid():
    data = {"jobs": [7, {"release": "soon"}], "machine": {"downtime": [{"start": 1}, None]}}
    assert [(path, numbers) for path, _, numbers in numbers_in(Instance, data, Kind.POINT)] == [
        (("jobs", 1), {"release": "soon"}),
        (("machine", "downtime", 0), {"start": 1}),
    ]


def test_every_number_of_the_plant_has_a_kind():
    """One without would be neither scaled nor guarded against overflow."""
    schema = Instance.model_json_schema()
    neither_time_nor_cost = {"from", "to", "rises_over", "falls_over", "max", "used", "table_efficiency"}
    for name, part in [("Instance", schema), *schema["$defs"].items()]:
        for field in part["properties"].keys() - neither_time_nor_cost:
            its = part["properties"][field]
            for form in its.get("anyOf", [its]):
                is_label = {"type": "integer"} in its.get("anyOf", ())
                assert form.get("type") != "number" or is_label or "x-kind" in {**its, **form}, (name, field)


@pytest.mark.parametrize(
    "model", sorted({*inputs(), Request, Revision}, key=str), ids=lambda model: model.__name__
)
def test_the_schema_gives_no_default_for_a_field_that_would_be_kept(model):
    for name, field in model.model_json_schema()["properties"].items():
        assert "default" not in field or (field["default"] is not None and not issubclass(model, Patch)), name
