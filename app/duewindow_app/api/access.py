"""Who may come in: the holder of a key, or without keys, anything but another site's page."""

import hashlib
import hmac
import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from duewindow_app.api.problems import Refusal
from duewindow_app.settings import Settings


class Gate:
    def __init__(self, settings: Settings) -> None:
        writing = settings.keys_that_write
        self._owners = [
            (_digest(key), owner, key in writing) for key, owner in settings.owners_by_key.items()
        ]
        self._listed_hosts = {host.lower() for host in settings.allowed_hosts}
        self._own_hosts = {"localhost", settings.host.lower()}
        if settings.allow_no_keys:
            self._own_hosts.add(socket.gethostname().lower())

    def owner(self, headers: Headers, key: str | None, method: str = "GET") -> str:
        """The caller's owner, which is the same for everyone where there are no keys."""
        self.refuse_other_sites(headers)
        if not self._owners:
            return ""
        # Digests of equal length, all compared: the time taken says nothing about any key.
        offered = _digest(key or "")
        matches = [entry for entry in self._owners if hmac.compare_digest(entry[0], offered)]
        if not matches:
            detail = "This key is not known." if key else "Send a key as: Authorization: Bearer KEY"
            raise Refusal(401, detail, headers={"WWW-Authenticate": "Bearer"})
        _, owner, may_write = matches[0]
        if method != "GET" and not may_write:
            raise Refusal(403, "This key is read-only: it may use GET and HEAD.")
        return owner

    def refuse_other_sites(self, headers: Headers) -> None:
        """A browser lends any page the user's place on the network, though not their key."""
        if self._owners:
            return
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        if not self._is_own(_host_name(f"//{host}")):
            raise Refusal(403, "The Host is not one of this service's. See DUEWINDOW_ALLOWED_HOSTS.")
        if origin is None or origin.lower() in (f"http://{host}", f"https://{host}"):
            return
        if _host_name(origin) not in self._listed_hosts:  # A proxy may rewrite the Host but not the Origin.
            raise Refusal(403, "Requests from another site's pages (see Origin) are refused.")

    def _is_own(self, name: str) -> bool:
        """Another site can point a name of its own at this machine, but cannot own the machine's address."""
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return name in self._own_hosts or name in self._listed_hosts
        return True


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
