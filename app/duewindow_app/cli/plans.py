"""`duewindow release`, `duewindow plans` and `duewindow show`: the plan in force, and where it stands."""

import json
from typing import Annotated, Any

import typer

from duewindow_app.cli.options import Key
from duewindow_app.cli.revise import Plan
from duewindow_app.cli.table import aligned
from duewindow_app.cli.terminal import CommandError, reporting_errors, say

Url = Annotated[str, typer.Option("--url", metavar="URL", help="The service that holds the plans.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def release(
    solve: Annotated[str, typer.Argument(metavar="SOLVE", help="The id of a solve that has a schedule.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="The plan's. A new name makes a new plan.")],
    url: Url,
    force: Annotated[
        bool, typer.Option("--force", help="Even if it does not descend from the solve in force.")
    ] = False,
    as_json: AsJson = False,
    key: Key = None,
) -> None:
    """Make a solve the next version of a named plan."""
    from duewindow_app.cli.remote import connected, plan_address

    with reporting_errors(), connected(url, key) as service:
        version = service.call("PUT", plan_address(name), json={"solve": solve, "force": force})
        say(json.dumps(version) if as_json else f"Version {version['version']} of {name} is in force.")


def plans(
    url: Url,
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="List this plan's versions.")] = None,
    delete: Annotated[bool, typer.Option("--delete", help="Forget the name. Its solves stay.")] = False,
    as_json: AsJson = False,
    key: Key = None,
) -> None:
    """List the plans in force, or one plan's versions."""
    from duewindow_app.cli.remote import connected, plan_address

    with reporting_errors(), connected(url, key) as service:
        if delete:
            if name is None:
                raise CommandError("--delete needs the name of a plan")
            service.call("DELETE", plan_address(name))
            return
        path, versions = f"{plan_address(name)}/versions" if name else "v1/plans", list[dict[str, Any]]()
        page = service.call("GET", path)
        versions += page["items"]
        while page["next_cursor"]:
            page = service.call("GET", path, params={"cursor": page["next_cursor"]})
            versions += page["items"]
        cells = [
            {field: str(each[field]) for field in ("name", "version", "released_at", "solve")}
            for each in versions
        ]
        for line in [json.dumps(versions)] if as_json else aligned(cells) if cells else ["There is no plan."]:
            say(line)


def show(
    plan: Plan,
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="The service that holds it.")
    ] = None,
    as_json: AsJson = False,
    key: Key = None,
) -> None:
    """Say what is done, running and planned."""
    from duewindow.revising import whole_schedule
    from duewindow_app.cli.lookup import find_solve
    from duewindow_app.cli.report import print_whole_schedule

    with reporting_errors():
        found = find_solve(plan, url, key)
        if as_json:
            typer.echo(whole_schedule(*found).model_dump_json(indent=2).encode())
        else:
            print_whole_schedule(found.request.instance, whole_schedule(*found))
