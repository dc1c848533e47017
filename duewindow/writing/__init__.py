"""Writes schedules for people: tables, workbooks and the chart, and the template to fill in."""
