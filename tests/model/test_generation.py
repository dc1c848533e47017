"""Instances by the paper's recipe."""

from itertools import permutations

import numpy as np
import pytest

from duewindow.generation import generate
from duewindow.model import InvalidInput


def obeys_inequality_24(instance):
    setup, jobs = instance.setup_times, instance.jobs
    triples = permutations(range(len(jobs)), 3)
    return all(setup[i][k] <= setup[i][j] + jobs[j].processing_time + setup[j][k] for i, j, k in triples)


def test_the_seed_decides_the_instance():
    assert generate(10, seed=3) == generate(10, seed=3)
    assert generate(10, seed=3).jobs != generate(10, seed=4).jobs


def test_values_fill_the_ranges_of_the_recipe():
    scaled = generate(400, tardiness_factor=0.8, window_range=1.0).scaled
    total, width = scaled.lines[0].duration.sum(), scaled.window_end - scaled.window_start
    centre = (scaled.window_start + width // 2) / total
    assert set(scaled.lines[0].duration) == set(range(1, 41))
    assert set(scaled.tardiness_cost) == set(range(1, 11))
    assert ((scaled.earliness_cost >= 1) & (scaled.earliness_cost <= scaled.tardiness_cost)).all()
    assert set(np.unique(scaled.lines[0].setups.time[:-1][scaled.lines[0].setups.allowed[:-1]])) == set(
        range(5, 16)
    )
    assert (width.min(), width.max()) == (0, total // 400)
    assert (centre.min(), centre.max()) == pytest.approx((-0.3, 0.7), abs=0.02)


def test_the_triangle_filter_is_an_option():
    assert all(obeys_inequality_24(generate(12, seed=seed, triangle=True)) for seed in range(20))
    assert not all(obeys_inequality_24(generate(12, seed=seed)) for seed in range(20))


def test_the_triangle_filter_gives_up_with_advice():
    with pytest.raises(InvalidInput, match="turn the filter off"):
        generate(500, triangle=True)


@pytest.mark.parametrize(
    "arguments", [{"jobs": 0}, {"seed": -1}, {"tardiness_factor": float("nan")}, {"window_range": -1}]
)
def test_bad_arguments_are_refused_by_name(arguments):
    with pytest.raises(InvalidInput, match=next(iter(arguments))):
        generate(**{"jobs": 5, **arguments})


def test_a_seed_has_the_range_of_a_requests():
    with pytest.raises(InvalidInput, match="from 0 to 1,000,000,000,000,000, not -1"):
        generate(5, seed=-1)
