"""Instances as planners keep them: tables of jobs, setups and downtime, in CSV files or a workbook."""
