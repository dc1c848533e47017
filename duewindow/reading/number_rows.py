"""Lines of numbers between white space, as the literature's formats hold them."""

from collections.abc import Iterator
from typing import NamedTuple

from duewindow.model.faults import quoted
from duewindow.reading.source import refusal


class NumberRow(NamedTuple):
    file: str
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.number}"

    def numbers(self) -> list[int | float]:
        words = self.text.split()
        try:
            return list(map(int, words))
        except ValueError:
            return [self.number_in(word) for word in words]

    def number_in(self, word: str) -> int | float:
        try:
            value = float(word)
        except ValueError:
            raise refusal(self.place, f"{quoted(word)} is not a number") from None
        return int(value) if value.is_integer() else value


def number_rows(text: str, file: str) -> Iterator[NumberRow]:
    """The lines that are neither blank nor a # comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith("#"):
            yield NumberRow(file, number, line)
