"""Puts the service together from its processes: Valkey, the API and the workers."""

import contextlib
import ipaddress
import logging
import os
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError
from redis import BusyLoadingError, RedisError

from duewindow_app.processes.append_only_file import DamagedStore
from duewindow_app.processes.memory import within_memory_limit
from duewindow_app.processes.supervisor import Child, Supervisor
from duewindow_app.processes.valkey import DataDirectoryInUse, EmbeddedValkey, embedded_valkey
from duewindow_app.settings import Settings
from duewindow_worker.callback_secrets import secrets_refusal, secrets_warnings
from duewindow_worker.logs import start_logging
from duewindow_worker.store.audit import UnusableDatabase, audit
from duewindow_worker.store.database import Database

log = logging.getLogger(__name__)

CHILD_SETTINGS = "_DUEWINDOW_SETTINGS"
_VALKEY_START_SECONDS = 30


class CannotStart(Exception):  # noqa: N818
    """Something that the operator must put right, in their words."""


def run_command(run: Callable[[Settings], None], **options: Any) -> None:
    """Runs until stopped. Options that are not None override the DUEWINDOW_* variables."""
    try:
        settings = Settings(**{name: value for name, value in options.items() if value is not None})
        start_logging(settings.log_level, "supervisor")
        run(settings)
    except ValidationError as error:
        for fault in error.errors():
            names = "".join(f"DUEWINDOW_{str(name).upper()}: " for name in fault["loc"][:1])
            print(f"Error: {names}{fault['msg'].removeprefix('Value error, ')}", file=sys.stderr)
        sys.exit(2)
    except (CannotStart, DamagedStore, DataDirectoryInUse, UnusableDatabase, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def run_service(settings: Settings) -> None:
    _check_callback_secrets(settings)
    settings = within_memory_limit(settings, settings.workers, with_api=True)
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(_listen(settings))
        valkey = None
        if settings.redis_url is None:
            valkey = stack.enter_context(embedded_valkey(settings.data_dir.expanduser()))
            settings = settings.model_copy(update={"redis_url": valkey.url})
        supervisor = stack.enter_context(Supervisor())
        if valkey:
            _start_valkey(supervisor, valkey, Database(settings))
            log.info("solves are kept in %s", settings.data_dir)
        audited = _audit(settings)
        api = _child("api", settings, listener.fileno())
        supervisor.add_tier([api, *(_child("worker", settings) for _ in range(settings.workers))])
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        log.info("listening on http://%s:%d (the API is described at /docs)", host, listener.getsockname()[1])
        _supervise(supervisor, settings, audited)


def run_workers(settings: Settings) -> None:
    if settings.redis_url is None:
        raise CannotStart("Workers need the service's Redis: pass --redis-url, or set DUEWINDOW_REDIS_URL.")
    count = settings.workers if "workers" in settings.model_fields_set else 1
    if count == 0:
        raise CannotStart("The number of workers must be at least 1.")
    settings = within_memory_limit(settings, count, with_api=False)
    with Supervisor() as supervisor:
        audited = _audit(settings)
        supervisor.add_tier([_child("worker", settings) for _ in range(count)])
        _supervise(supervisor, settings, audited)


def _supervise(supervisor: Supervisor, settings: Settings, audited: bool) -> None:
    next_audit = time.monotonic()
    while not supervisor.stopping:
        supervisor.tend()
        if not audited and time.monotonic() > next_audit:
            audited, next_audit = _audit(settings, again=True), time.monotonic() + 1
    log.info("stopping; running solves go back to the queue")


def _check_callback_secrets(settings: Settings) -> None:
    if settings.callback_hosts:
        owners = set(settings.owners_by_key.values()) or {""}  # Without keys, all are the nameless owner.
        if refusal := secrets_refusal(owners, settings):
            raise CannotStart(refusal)
        for warning in secrets_warnings(owners, settings):
            log.warning(warning)


def _listen(settings: Settings) -> socket.socket:
    """The supervisor holds the socket, so clients wait rather than fail while the API restarts."""
    try:
        found = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        if not (
            settings.owners_by_key or settings.allow_no_keys or ipaddress.ip_address(address[0]).is_loopback
        ):
            raise CannotStart(
                f"Listening on {settings.host} lets other machines in. Set DUEWINDOW_API_KEYS to "
                "owner:key entries, or pass --allow-no-keys to let anyone in."
            )
        listener = socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        raise CannotStart(f"Cannot listen on {settings.host}, port {settings.port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _start_valkey(supervisor: Supervisor, valkey: EmbeddedValkey, database: Database) -> None:
    supervisor.add_tier([valkey.child])
    give_up_at = time.monotonic() + _VALKEY_START_SECONDS
    while not supervisor.stopping:
        supervisor.tend()
        try:
            database.redis.ping()
            return
        except BusyLoadingError:  # A large store takes as long as it takes.
            give_up_at = time.monotonic() + _VALKEY_START_SECONDS
        except RedisError:
            if time.monotonic() > give_up_at:
                raise CannotStart(f"The embedded Valkey does not start. See {valkey.log_file}.") from None


def _audit(settings: Settings, *, again: bool = False) -> bool:
    """Warns of a Redis that may lose solves. Returns False if it is not there to ask yet."""
    try:
        risks = audit(Database(settings).redis)
    except RedisError as error:
        if not again:
            log.warning("Redis does not answer yet; waiting for it: %s", error)
        return False
    for risk in risks:
        log.warning(risk)
    return True


def _child(role: str, settings: Settings, *shared_files: int) -> Child:
    # -P: a folder named app or worker in the current directory must not be taken for ours.
    command = [sys.executable, "-P", "-m", "duewindow_app.processes.child", role, *map(str, shared_files)]
    # A shared setting that was left out must stay so, or its default would be taken for a wish.
    environment = {**os.environ, CHILD_SETTINGS: settings.model_dump_json(exclude_unset=True)}
    return Child(role, command, environment, shared_files)
