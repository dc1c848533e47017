"""The public writers, under the names of the files that they write."""

from functools import partial

from duewindow import chart, export

gantt_svg = chart
run_list_json = partial(export, file="run-list.json")
run_list_xlsx = partial(export, file="run-list.xlsx")
schedule_csv = partial(export, file="schedule.csv")
schedule_xlsx = partial(export, file="schedule.xlsx")
