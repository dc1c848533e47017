"""Which ideas in a heading, and which kind of values below it, make a column of which field.

A sense needs all the ideas in `needs`, where a bar separates alternatives, and admits those in `may`.
Any other idea rules it out, so "Actual finish date" is no due date. A unit counts as the ideas timed,
measured, money, per_time and per_measure, but one that says when counts as week or period.
Earlier senses win over later ones.
"""

from typing import NamedTuple

from duewindow.reading.cells.contents import FIGURE, Content

_SPAN = Content.NUMBER | Content.CLOCK
_NAME = Content.TEXT | Content.NUMBER | Content.FLAG
_MOMENT = Content.DATE | Content.CLOCK
ANY_SENSE_ADMITS = frozenset({"planned", "production", "work"})


class Sense(NamedTuple):
    field: str
    needs: str
    may: str
    holds: Content
    is_sure: bool = True  # or else it is only proposed


_WHEN = "date time timed period per_time order"
_LONG = "time duration timed order"
_RATE = "cost penalty weight rate money timed per_time measured per_measure time unit order delivery"
_NAMED = "number name reference"
_AMOUNT = "order lot total weight"
_BOUND = f"{_WHEN} window limit wanted delivery"
_STATUS = [
    Sense("status", "status", f"{_NAMED} order line stop", _NAME),
    Sense("status", "done|active", "order date", Content.FLAG),
]

JOB_SENSES = [
    Sense("id", "order", f"{_NAMED} lot", _NAME),
    Sense("id", "lot|reference|production", _NAMED, _NAME),
    Sense("id", "order customer", _NAMED, _NAME),
    Sense("id", "number", "", _NAME),
    Sense("id", "campaign", _NAMED, _NAME),
    Sense("processing_time", "run|duration", f"{_LONG} run line", _SPAN),
    Sense("processing_time", "time|timed production|work|line|planned|wanted", f"{_LONG} line", _SPAN),
    Sense("processing_time", "time", _LONG, _SPAN),
    Sense("processing_time", "total time|duration|timed", f"{_LONG} run line", _SPAN),
    Sense("processing_time", "timed", "", _SPAN),
    Sense("setup_time", "setup", f"{_LONG} line", _SPAN),
    Sense("initial_setup_time", "setup first|start", _LONG, _SPAN),
    Sense("cycle_time", "per_measure timed|time|duration", f"{_LONG} measured run cycle rate line", _SPAN),
    Sense("cycle_time", "cycle", f"{_LONG} line", _SPAN),
    Sense("cycle_time", "time measured", f"{_LONG} run", _SPAN),
    Sense("cycle_time", "time unit", f"{_LONG} run", _SPAN, is_sure=False),
    Sense("rate", "rate|per_time", "timed measured quantity run line", Content.NUMBER),
    Sense("quantity", "quantity", "order lot total wanted measured", Content.NUMBER),
    Sense("quantity", "measured", "order lot total wanted weight", Content.NUMBER),
    Sense("quantity", "quantity release", "order measured", Content.NUMBER),
    Sense("open_quantity", "remaining quantity|measured", f"{_AMOUNT} wanted to delivery", Content.NUMBER),
    Sense("done_quantity", "done quantity|measured", f"{_AMOUNT} actual", Content.NUMBER),
    Sense("quantity", "weight|unit", "order total", Content.NUMBER, is_sure=False),
    Sense("window_start", "window start|from|earliest", f"{_BOUND} due", FIGURE),
    Sense("window_start", "due|delivery from|earliest", f"{_BOUND} due", FIGURE),
    Sense("window_start", "earliest end", _WHEN, FIGURE),
    Sense("window_end", "window end|to|latest", f"{_BOUND} due", FIGURE),
    Sense("window_end", "due|delivery to|latest", f"{_BOUND} due", FIGURE),
    Sense("due_date", "due", f"{_WHEN} delivery wanted customer end", FIGURE),
    Sense("due_date", "delivery|wanted", f"{_WHEN} delivery wanted customer end ready", _MOMENT),
    Sense("due_date", "delivery|wanted date", f"{_WHEN} delivery wanted customer end", FIGURE),
    Sense("due_date", "end", _WHEN, _MOMENT),
    Sense("due_date", "end date", _WHEN, FIGURE),
    Sense(
        "due_date", "due|delivery|wanted|end week", "date due delivery wanted end customer", FIGURE | _NAME
    ),
    Sense("release", "release|earliest|available week", "start material from", FIGURE | _NAME),
    Sense("release", "release", f"{_WHEN} material from", FIGURE),
    Sense("release", "earliest|after|from start", _WHEN, FIGURE),
    Sense("release", "not|number before", f"{_WHEN} start from", FIGURE),
    Sense("release", "available", f"{_WHEN} material from", _MOMENT),
    Sense("release", "available date|time|from", f"{_WHEN} material from", FIGURE),
    Sense("release", "ready material|from", f"{_WHEN} material from", _MOMENT),
    Sense("release", "ready time", "order", FIGURE),
    Sense("deadline", "limit date|end|due|delivery", f"{_WHEN} end due delivery", FIGURE),
    Sense("deadline", "limit", _WHEN, _MOMENT),
    Sense("deadline", "latest end", _WHEN, FIGURE),
    Sense("fixed_start", "fixed|frozen|locked start", _WHEN, FIGURE),
    Sense("earliness_cost", "early cost|penalty|weight|money", _RATE, Content.NUMBER),
    Sense("tardiness_cost", "late cost|weight|per_time", _RATE, Content.NUMBER),
    Sense("tardiness_cost", "penalty per_time", _RATE, Content.NUMBER),
    Sense("tardiness_cost", "late penalty", _RATE, Content.NUMBER),
    Sense("late_fee", "late fixed|once", "cost penalty money once fixed order delivery", Content.NUMBER),
    Sense("skip_cost", "skip cost|penalty|money", "cost penalty money order", Content.NUMBER),
    Sense("line_cost", "line cost", "money order", Content.NUMBER),
    Sense("setup_release", "setup release|earliest", f"{_WHEN} start from", FIGURE),
    Sense("setup_release", "setup not|number before", f"{_WHEN} start", FIGURE),
    Sense("after", "previous", f"{_NAMED} order date", _NAME),
    Sense("after", "after", f"{_NAMED} order run", Content.TEXT),
    Sense("family", "family", f"{_NAMED} material setup group", _NAME),
    Sense("family", "setup group|number", f"{_NAMED} group", _NAME),
    Sense("material", "material", _NAMED, _NAME),
    Sense("material", "component", f"{_NAMED} material", _NAME),
    Sense("pausable", "pause", "allowed order", Content.FLAG),
    Sense("frozen", "frozen", "order sequence", Content.FLAG | Content.NUMBER),
    Sense("priority", "priority", f"{_NAMED} order customer delivery group", _NAME),
    *_STATUS,
    Sense("line", "line", _NAMED, _NAME),
    Sense("other_line", "line alternative", _NAMED, _NAME),
    Sense("status", "status label", "order", Content.TEXT),
    Sense("line", "line label", "", Content.TEXT),
    Sense("unit", "unit|measured", "time duration setup run quantity order cost rate number", Content.TEXT),
    # What follows may as well mean something else.
    Sense("due_date", "date|ready|latest|to", _WHEN, _MOMENT, is_sure=False),
    Sense("due_date", "end|delivery|wanted", f"{_WHEN} delivery", FIGURE, is_sure=False),
    Sense("open_quantity", "remaining", "order to delivery", Content.NUMBER, is_sure=False),
    Sense("done_quantity", "done", "order", Content.NUMBER, is_sure=False),
    Sense("release", "start|earliest|ready|after|from", _WHEN, FIGURE, is_sure=False),
    Sense("earliness_cost", "early", _RATE, Content.NUMBER, is_sure=False),
    Sense("tardiness_cost", "late|penalty|per_time", _RATE, Content.NUMBER, is_sure=False),
    Sense(
        "skip_cost", "outsource cost|penalty|money", "cost penalty money order", Content.NUMBER, is_sure=False
    ),
    Sense("frozen", "fixed|locked|sequence", "order number sequence", _NAME, is_sure=False),
    Sense("after", "after", f"{_NAMED} order", _NAME, is_sure=False),
]

_SIDE = f"{_NAMED} order lot material family group setup attribute other measured"
_SETUP = "setup total line"
SETUP_SENSES = [
    Sense("from", "from|previous|source|before", f"{_SIDE} from previous source", _NAME),
    Sense("to", "to|next", f"{_SIDE} to next", _NAME),
    Sense("to", "after", _SIDE, _NAME),
    Sense("cost", "cost|money", f"{_SETUP} cost money penalty", FIGURE | _NAME),
    Sense("time", "setup", f"{_SETUP} time duration timed", FIGURE | _NAME),
    Sense("time", "time|duration|timed", f"{_SETUP} time duration timed stop", FIGURE | _NAME),
    Sense("forbidden", "forbidden", "setup", Content.FLAG),
    Sense("forbidden", "not allowed", "setup", Content.FLAG),
    Sense("allowed", "allowed", "setup", Content.FLAG),
    Sense("attribute", "attribute", f"{_NAMED} setup", Content.TEXT),
    Sense("rises_over", "rise", "limit measured other", Content.NUMBER),
    Sense("falls_over", "fall", "limit measured other", Content.NUMBER),
    Sense("line", "line", _NAMED, _NAME),
    *_STATUS,
    Sense("unit", "unit", "time duration setup cost", Content.TEXT),
]

DOWNTIME_SENSES = [
    Sense("start", "start|from|first", f"{_WHEN} stop", FIGURE),
    Sense("end", "end|to", f"{_WHEN} stop", FIGURE),
    Sense("date", "date|timed|period|stop", "", Content.DATE),
    Sense("duration", "duration|timed", f"{_LONG} stop", _SPAN),
    Sense("line", "line", _NAMED, _NAME),
    *_STATUS,
    Sense("unit", "unit", "time duration", Content.TEXT),
]

SHIFT_SENSES = [
    Sense("start", "start|from", _WHEN, FIGURE),
    Sense("end", "end|to", _WHEN, FIGURE),
    Sense("date", "date|timed|period", "", Content.DATE),
    Sense("break_start", "pause start|from", _WHEN, _SPAN),
    Sense("break_end", "pause end|to", _WHEN, _SPAN),
    Sense("break_length", "pause", _LONG, _SPAN),
    Sense("line", "line", _NAMED, _NAME),
    *_STATUS,
]

_PER_TIME = "money time timed per_time line"
LINE_SENSES = [
    Sense("line", "line", _NAMED, _NAME),
    Sense("line", "number|name", _NAMED, _NAME),
    Sense("available_from", "available|start|from|ready", f"{_WHEN} available start from earliest", FIGURE),
    Sense("initial_family", "family|material", f"{_NAMED} family material first start source setup", _NAME),
    Sense("initial_family", "setup first|start|source", "", Content.TEXT),
    Sense("setup_time_cost", "setup cost|money time|timed", f"{_PER_TIME} cost", Content.NUMBER),
    Sense("finish_cost", "end cost|money", f"{_PER_TIME} cost", Content.NUMBER),
    Sense("initial_family", "setup", "source", Content.TEXT),
    Sense("efficiency", "efficiency", "time line rate", _NAME),
    *_STATUS,
    Sense("unit", "unit", "time cost", Content.TEXT),
]

_RESET = "reset setup campaign"
CAMPAIGN_SENSES = [
    Sense("reset_cost", "cost|money", _RESET, Content.NUMBER),
    Sense("reset_time", "reset|setup", f"{_RESET} time duration timed", _SPAN),
    Sense("of", "attribute|limit", "campaign date", Content.TEXT),
    Sense("max", "limit", "campaign", _SPAN),
    Sense("used", "used", "source", _SPAN),
    Sense("while_same", "same", "attribute", Content.TEXT),
    Sense("line", "line", _NAMED, _NAME),
    *_STATUS,
    Sense("limit_unit", "unit", "limit", Content.TEXT),
]

SETTING_SENSES = [
    Sense("move_cost", "move cost|penalty", "order", Content.NUMBER),
    Sense("move_tolerance", "move tolerance", "order time", Content.NUMBER),
    Sense("setup_time_cost", "setup time cost", "", Content.NUMBER),
    Sense("finish_cost", "end cost", "time", Content.NUMBER),
]

# With one of these ideas, a column is about something that changes no schedule.
IDLE_IDEAS = frozenset({"other", "label", "site"})
# A column that is not read, though its heading has one of these ideas, gets a warning.
_RULES = (
    "duration run start end due window earliest latest limit release available fixed frozen locked done "
    "remaining actual wait loss penalty early late setup previous next before after not sequence pause "
    "forbidden allowed stop priority status line rate cycle time cost once skip outsource move tolerance "
    "efficiency alternative repeat reset rise fall used same"
)
RULE_IDEAS = frozenset(_RULES.split())
