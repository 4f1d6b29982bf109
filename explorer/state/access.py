"""Whether a visitor sits at the machine that runs the app, and so may see the list of its projects."""

import ipaddress
import re
from collections.abc import Iterable

import streamlit as st

from explorer import internals, launch

# The names of headers that proxies, tunnels and content networks add to a request.
_FORWARDING = re.compile(
    r"forward|prox(y|ied)|(^|-)(via|ip|ipv6|addr)($|-)|^cdn-loop$|^front-end-https$|^x-(host|scheme|url-scheme)$"
    r"|^(cf|fly|fastly|akamai|cloudfront|ngrok|tailscale|x-(real|client|original|envoy|amzn|azure|arr))-"
)
# A Host header: a name or an address, which for IPv6 is in brackets, and perhaps a port.
_HOST = re.compile(r"(?:\[(?P<bracketed>[0-9a-f:.]+)\]|(?P<plain>[a-z0-9.]+))(?::[0-9]+)?")


def is_local(peer: str | None, headers: Iterable[tuple[str, str]], *, private_server: bool) -> bool:
    """The rule, given the connection's address and its headers. Whatever is missing or unclear counts as shared.

    `private_server` says that our own command started the server, with neither --host nor --base-path.
    """
    named = [(name.lower().replace("_", "-"), value.strip().lower()) for name, value in headers]
    hosts = [value for name, value in named if name == "host"]
    origins = [value.partition("://")[2] for name, value in named if name == "origin"]
    asked_for_loopback = len(hosts) == 1 and all(_loopback_host(host) for host in hosts + origins)
    forwarded = any(_FORWARDING.search(name) for name, _ in named)
    return private_server and _loopback(peer or "") and asked_for_loopback and not forwarded


def at_this_machine() -> bool:
    """`is_local` for the current Streamlit session; False if there is none."""
    connection = internals.connection()
    if connection is None or not launch.private_server:
        return False
    return is_local(connection.peer, connection.headers, private_server=not st.get_option("server.baseUrlPath"))


def _loopback_host(host: str) -> bool:
    found = _HOST.fullmatch(host)
    if found is None:
        return False
    return found["plain"] == "localhost" or _loopback(found["plain"] or found["bracketed"])


def _loopback(text: str) -> bool:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return False
    if isinstance(address, ipaddress.IPv6Address) and address.ipv4_mapped:  # such as ::ffff:127.0.0.1
        return address.ipv4_mapped.is_loopback
    return address.is_loopback
