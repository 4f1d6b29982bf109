"""The address at which players join a game, and its QR code."""

import ipaddress
import re
from functools import lru_cache
from urllib.parse import urlsplit

import segno

from solver_core import InputError

JOIN_PAGE = "join"
LONGEST_ADDRESS = 200
_WEB_ADDRESS = re.compile(r"https?://(\[[0-9a-f:.]+\]|[\w.-]+)(:\d{1,5})?(/[\w.~%+/-]*)?", re.IGNORECASE)


def app_address(page_url: str) -> str:
    """The app's own address, from that of its Game page as a browser has it: with any proxy's name and base path.

    >>> app_address("https://example.org/transit/game")
    'https://example.org/transit'
    """
    return page_url.rstrip("/").removesuffix("/game")


def typed_address(text: str, seen: str) -> str:
    """The app's address as a teacher typed it; nothing for nothing. Raises InputError for what is no address.

    A bare name or number takes the port and the base path from the address `seen` in the teacher's browser.

    >>> typed_address("192.168.1.20", "http://127.0.0.1:8501/transit")
    'http://192.168.1.20:8501/transit'
    """
    text = text.strip()
    if not text:
        return ""
    if "://" not in text:
        own = urlsplit(seen)
        port = f":{own.port}" if own.port and re.fullmatch(r"[\w.-]+", text) else ""
        text = f"http://{text}{port}{'' if '/' in text else own.path}"
    if len(text) > LONGEST_ADDRESS or not _WEB_ADDRESS.fullmatch(text) or not _host(text):
        raise InputError("Give the app's address as in 192.168.1.20 or https://example.org/transit, with no ? or #.")
    return app_address(text).removesuffix(f"/{JOIN_PAGE}")


def phones_can_reach(address: str) -> bool:
    """False for an address that means "this device" wherever it is typed. A firewall cannot be seen from here."""
    host = _host(address)
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] not in ("", "localhost")
    number = getattr(number, "ipv4_mapped", None) or number
    return not (number.is_loopback or number.is_unspecified)


def _host(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""


def join_address(address: str, code: str = "") -> str:
    """Where a player goes: with a code, straight to that game."""
    return f"{address}/{JOIN_PAGE}?code={code}" if code else f"{address}/{JOIN_PAGE}"


@lru_cache(maxsize=64)
def qr_image(text: str) -> str:
    """A QR code as a data address, for an image's `src`. It has the quiet border that scanners need."""
    return segno.make_qr(text, error="m").png_data_uri(scale=12)
