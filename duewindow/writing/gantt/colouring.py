"""The board's colours: by family, or by any attribute or carried column."""

import zlib
from bisect import bisect_left
from collections import Counter

from duewindow.model import Job
from duewindow.model.faults import listing
from duewindow.revising.solved import refusal
from duewindow.writing.carried import Carried, carried_columns, numbers_in
from duewindow.writing.clock import number
from duewindow.writing.timeline import natural_order

# All are light enough for dark labels, and none is red, which is for being late.
_DISTINCT = ("#8fbcf0", "#ffc876", "#94d68f", "#c9a9ec", "#f5ea7a", "#7fd9d4", "#f5aed6", "#cdb08f")
_FURTHER = (
    *("#d3e4fb", "#ffe7c2", "#d6f0cc", "#e9dcf8", "#c3c95e", "#58b5c9"),
    *("#fbdfee", "#9d9ff0", "#5fbd95", "#dda03f", "#d885d6", "#c8f3f0"),
)
_RISING = ("#fff7c2", "#dff0a4", "#b0e0a2", "#82d2bb", "#6cbfdc", "#84a3ea", "#b08fe0")
# Where the values are the names of colours, any other colours would be misread.
_TINTS = {
    name: tint
    for tint, names in {
        "#ffffff": "white weiss blanco branco",
        "#8d939a": "black schwarz negro preto",
        "#c2c7cc": "grey gray grau gris cinza",
        "#f59a94": "red rot rojo vermelho",
        "#8fbcf0": "blue blau azul",
        "#94d68f": "green grün verde",
        "#f5ea7a": "yellow gelb amarillo amarelo",
        "#ffc876": "orange naranja laranja",
        "#cdb08f": "brown braun marrón marrom",
        "#c9a9ec": "purple violet lila violeta roxo",
        "#f9c4e0": "pink rosa",
        "#f8efd4": "cream beige creme crema bege",
        "#eaf7fa": "clear natural transparent natur transparente",
    }.items()
    for name in names.split()
}
_PLAIN, _OTHER = "#b5d0ee", "#d5dae0"


def colour_choices(jobs: list[Job]) -> list[str]:
    return list(_columns(jobs))


class Colouring:
    """Unless told, it goes by family or else by an attribute with text. `key` is for the legend."""

    def __init__(self, jobs: list[Job], name: str | None) -> None:
        columns = _columns(jobs)
        if name is not None and name not in columns:
            choices = f"choose from {listing(list(columns))}" if columns else "they have nothing to colour by"
            raise refusal(f"No job has a family, attribute or carried column called {name}: {choices}.")
        names = (
            key for job in jobs for key, value in (job.attributes or {}).items() if isinstance(value, str)
        )
        self.name = name or next((each for each in ("family", *names) if each in columns), None)
        cells = columns.get(self.name or "", [])
        self._cells = {job.id: cell for job, cell in zip(jobs, cells, strict=False) if cell not in (None, "")}
        self.key, self._colours = _by_size(cells) or _by_name(cells)
        if any(cell not in self._colours for cell in cells):
            have_values = any(cell not in self._colours for cell in self._cells.values())
            self.key["other" if have_values else "none"] = _OTHER

    def colour_of(self, job: Job) -> str:
        return self._colours.get(self._cells.get(job.id), _OTHER) if self.name else _PLAIN

    def text_of(self, job: Job) -> str:
        return str(self._cells.get(job.id, ""))


def _columns(jobs: list[Job]) -> dict[str, list[Carried]]:
    families: list[Carried] = [job.family for job in jobs]
    columns = ({"family": families} if any(families) else {}) | {
        name: cells for name, cells in carried_columns(jobs).items() if name != "family" or not any(families)
    }
    return {name: cells for name, cells in columns.items() if any(cell not in (None, "") for cell in cells)}


def _by_name(cells: list[Carried]) -> tuple[dict[str, str], dict[Carried, str]]:
    """A name chooses its own colour where that is free, so that it mostly keeps it from day to day."""
    counts = Counter(cell for cell in cells if cell not in (None, ""))
    commonest = [cell for cell, _ in counts.most_common(len(_DISTINCT) + len(_FURTHER))]
    tints = {_TINTS[name]: cell for cell in commonest if (name := str(cell).casefold()) in _TINTS}
    colours: dict[Carried, str] = {cell: tint for tint, cell in tints.items()}
    others = [cell for cell in commonest if cell not in colours]
    free = [each for each in _DISTINCT if each not in tints]
    for palette, names in (
        (free, others[: len(free)]),
        (list(_FURTHER), others[len(free) :][: len(_FURTHER)]),
    ):
        for cell in sorted(names, key=str):
            own = zlib.crc32(str(cell).encode(errors="replace")) % len(palette)
            colours[cell] = next(each for each in (*palette[own:], *palette) if each not in colours.values())
    in_order = sorted(colours, key=lambda cell: natural_order(str(cell)))
    return {str(cell): colours[cell] for cell in in_order}, colours


def _by_size(cells: list[Carried]) -> tuple[dict[str, str], dict[Carried, str]] | None:
    """Shades for a column of numbers. A few texts of digits are more likely codes, which have no size."""
    texts = {cell for cell in cells if isinstance(cell, str) and cell}
    sizes: dict[Carried, float] = {cell: cell for cell in cells if isinstance(cell, int | float)}
    if texts:
        if len(texts) <= len(_DISTINCT) + len(_FURTHER) or not (read := numbers_in(cells)):
            return None
        sizes |= read.items()
    if not (rising := sorted(set(sizes.values()))):
        return None
    count = min(len(rising), len(_RISING))
    ranges = [rising[k * len(rising) // count : (k + 1) * len(rising) // count] for k in range(count)]
    shades = [_RISING[round(k * (len(_RISING) - 1) / max(count - 1, 1))] for k in range(count)]
    names = [" to ".join(map(number, sorted({each[0], each[-1]}))) for each in ranges]
    tops = [each[-1] for each in ranges]
    colours = {cell: shades[bisect_left(tops, size)] for cell, size in sizes.items()}
    return dict(zip(names, shades, strict=True)), colours
