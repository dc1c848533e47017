"""Days of the week as people list them: "Mon-Fri", "seg, qua, sex", "lunes a viernes" or "täglich"."""

import re
from collections.abc import Iterable

from duewindow.reading.cells.units import words_in

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_LANGUAGES = [
    names.split()
    for names in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "segunda terca quarta quinta sexta sabado domingo",
        "lunes martes miercoles jueves viernes sabado domingo",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
    )
]
_GROUPS = {
    phrase: list(days)
    for phrases, days in (
        ("daily, every day, all, todos, todos os dias, todos los dias, diario, taglich", DAYS),
        ("weekdays, workdays, working days, every working day, dias uteis", DAYS[:5]),
        ("laborables, dias laborables, wochentags", DAYS[:5]),
        ("weekend, weekends, fim de semana, fin de semana, wochenende", DAYS[5:]),
    )
    for phrase in phrases.split(", ")
}
_THROUGH = {"to", "through", "thru", "a", "ate", "hasta", "bis", "au"}
_BETWEEN_DAYS = {"/", "and", "e", "y", "und", "de", "from", "von", "feira"}
_DASH = re.compile(r"[-\N{EN DASH}\N{EM DASH}](?!feira)", re.IGNORECASE)


def weekdays_by_text(texts: Iterable[str]) -> dict[str, list[str]]:
    """The days that each text names, if it names any.

    "Do" is a Thursday in German and a Sunday in Spanish, so the language that knows most texts reads all.
    """
    words = {text: words_in(_DASH.sub(" to ", text.lower())) for text in set(texts)}
    readings = [{text: days for text in words if (days := _days(words[text], names))} for names in _LANGUAGES]
    most = max(map(len, readings))
    best, *rivals = (reading for reading in readings if len(reading) == most)
    return {text: days for text, days in best.items() if all(r.get(text, days) == days for r in rivals)}


def _days(words: list[str], names: list[str]) -> list[str]:
    if group := _GROUPS.get(" ".join(words)):
        return group
    days: list[int] = []
    is_range = ends_range = False
    for word in words:
        named = [day for day, name in enumerate(names) if len(word) > 1 and name.startswith(word)]
        if word in _THROUGH and days and not ends_range:  # Mon-Wed-Fri could mean two things
            is_range = True
        elif len(named) == 1:
            count = (named[0] - days[-1]) % 7 if is_range else 1
            days += [(named[0] - back) % 7 for back in reversed(range(count))]
            is_range, ends_range = False, is_range
        elif word not in _BETWEEN_DAYS:
            return []
    return [] if is_range else [DAYS[day] for day in sorted(set(days))]
