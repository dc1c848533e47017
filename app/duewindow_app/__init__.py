"""The HTTP API, the planners' page and the command line."""
