"""The planners' page: static files that use only the public API, and so need no key themselves."""

from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

_HERE = Path(__file__).parent
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",  # After an upgrade, a browser must not mix old modules with new.
}


class _PageFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


def mount(app: FastAPI) -> None:
    """Serve the page at /, with its scripts, styles and examples."""
    static = _PageFiles(directory=_HERE / "static")
    examples = _PageFiles(directory=_examples_directory(), check_dir=False)

    async def page(request: Request) -> Response:
        return await static.get_response("index.html", request.scope)

    async def example(request: Request) -> Response:
        return await examples.get_response(f"{request.path_params['name']}.json", request.scope)

    app.add_route("/", page, include_in_schema=False)
    app.add_route("/examples/{name}.json", example, include_in_schema=False)
    app.mount("/static", static)


def _examples_directory() -> Path:
    """A wheel carries the examples in this package; a checkout has them at its root."""
    packaged = _HERE / "examples"
    return packaged if packaged.is_dir() else _HERE.parents[2] / "examples"
