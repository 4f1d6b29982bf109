"""Whether a visitor sits at the machine that runs the app, and so may see the list of its projects."""

import ipaddress
import re
from collections.abc import Iterable

import streamlit as st

from explorer import internals, launch

_FORWARDING = re.compile(
    r"forward|prox(y|ied)|(^|-)(via|ip|ipv6|addr)($|-)|^cdn-loop$|^front-end-https$|^x-(host|scheme|url-scheme)$"
    r"|^(cf|fly|fastly|akamai|cloudfront|ngrok|tailscale|x-(real|client|original|envoy|amzn|azure|arr))-"
)
_HOST = re.compile(r"(?:\[(?P<bracketed>[0-9a-f:.]+)\]|(?P<plain>[a-z0-9.]+))(?::[0-9]+)?")


def is_local(peer: str | None, headers: Iterable[tuple[str, str]], *, private_server: bool) -> bool:
    """The rule, given the connection's address and its headers. Whatever is missing or unclear counts as shared.

    `private_server` says that our own command started the server, with neither --host nor --base-path.
    """
    named = [(name.lower().replace("_", "-"), value.strip().lower()) for name, value in headers]
    hosts = [value for name, value in named if name == "host"]
    origins = [value.partition("://")[2] for name, value in named if name == "origin"]
    return (
        private_server
        and _loopback(peer or "")
        and len(hosts) == 1
        and all(map(_loopback_host, hosts + origins))
        and not any(_FORWARDING.search(name) for name, _ in named)
    )


def at_this_machine() -> bool:
    """`is_local` for the current Streamlit session; False if there is none."""
    connection = internals.connection()
    if connection is None or not launch.private_server:
        return False
    return is_local(connection.peer, connection.headers, private_server=not st.get_option("server.baseUrlPath"))


def _loopback_host(host: str) -> bool:
    found = _HOST.fullmatch(host)
    return found is not None and (found["plain"] == "localhost" or _loopback(found["plain"] or found["bracketed"]))


def _loopback(text: str) -> bool:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return False
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
