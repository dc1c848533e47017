"""Initial setups between jobs, which a matrix or a list of setups may give."""

from duewindow.reading.source import Draft, refusal


def store_initial_setups(times: list[float | None], places: list[str], where: str, draft: Draft) -> None:
    if "initial_setup_times" in draft.instance:
        raise refusal(where, "the jobs have a column of initial setups already", "/setups")
    draft.instance["initial_setup_times"] = times
    draft.places.values |= {f"/instance/initial_setup_times/{job}": place for job, place in enumerate(places)}
