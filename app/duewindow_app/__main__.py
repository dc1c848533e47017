"""`python -m duewindow_app` is the `duewindow` command."""

from duewindow_app.cli import main

if __name__ == "__main__":
    main()
