"""The run list in words, for a client that lays it out itself."""

from pydantic import BaseModel, Field

from duewindow.model.standing import Standing
from duewindow.model.values.base import is_absent
from duewindow.writing.run_list import Mark, RunList


class RunListColumn(BaseModel):
    name: str
    numeric: bool = Field(description="It holds numbers or times.")
    carried: bool = Field(description="It comes from the jobs' `attributes` or `metadata`.")
    printed: bool = Field(description="False for a carried column for which a page has no room.")


class RunListSection(BaseModel):
    """One line's jobs on one day. A job is listed on every day on which it is set up or runs."""

    line: str | None = Field(description="Null without `machines`.")
    day: str | None = Field(description="The local date, such as 2026-03-02. Null without `origin`.")
    heading: str
    rows: list[list[str]] = Field(description="A text for each column.")
    marks: list[list[Mark]] = Field(
        description="For each row: what should catch the eye. A reset has a row of its own."
    )


class RunListText(BaseModel):
    """The run list as people read it. Its words may change; a program takes the result's `schedule`."""

    title: str
    standing: Standing | None = Field(default=None, exclude_if=is_absent, description="With a named plan.")
    caption: str = Field(description="The time zone or the time unit, if there is one.")
    lines: list[str] = Field(description="All that the plan has, in their natural order.")
    columns: list[RunListColumn]
    sections: list[RunListSection]
    skipped: list[str]


def run_list_json(run_list: RunList) -> bytes:
    return (
        RunListText(
            title=run_list.title,
            standing=run_list.standing,
            caption=run_list.caption,
            lines=run_list.lines,
            columns=[
                RunListColumn.model_validate(column, from_attributes=True) for column in run_list.columns
            ],
            sections=[
                RunListSection(
                    line=section.line,
                    day=section.day and section.day.isoformat(),
                    heading=section.heading,
                    rows=[[cell.text for cell in row] for row in section.rows],
                    marks=section.marks,
                )
                for section in run_list.sections
            ],
            skipped=run_list.skipped,
        )
        .model_dump_json()
        .encode()
    )
