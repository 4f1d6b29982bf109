"""Start the app's server in this process, and open the browser on it."""

import re
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer import internals
from solver_core import InputError, Project, Scenario

OPENED = "opened"  # the URL's name for a scenario given on the command line
LOOPBACK = "127.0.0.1"
FIRST_PORT = 8501
SERVER_OPTIONS = {
    "server.headless": True,  # or Streamlit asks for an e-mail address
    "browser.gatherUsageStats": False,
    "runner.postScriptGC": False,  # a full collection after every redraw would take longer than the redraw
    "logger.hideWelcomeMessage": True,  # printing it looks up this machine's address at an outside service
}


@dataclass(frozen=True)
class Opening:
    """What a visitor with no link sees first."""

    network: str = "paradox-2"
    scenario: Scenario | None = None
    project: Project | None = None  # if one was given, `scenario` is its baseline


opening = Opening()
private_server = False  # whether `serve` started it, with neither a host nor a base path


def serve(
    first: Opening, host: str | None, port: int | None, *, open_browser: bool, base_path: str | None = None
) -> None:
    """Run until interrupted. Any `host` or `base_path` makes it a shared server. Raises InputError for a bad one."""
    global opening, private_server
    private = host is None and base_path is None
    path = _checked_path(base_path or "")
    host = LOOPBACK if host is None else host
    port = _free_port(host, port)
    opening = first
    private_server = private
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    threading.Thread(target=_announce, args=(reachable, port, path, open_browser), daemon=True).start()
    script = Path(__file__).with_name("app.py")
    packaged = _flattened(tomllib.loads((script.parent / ".streamlit" / "config.toml").read_text("utf-8")))
    flags = {**packaged, **SERVER_OPTIONS, "server.address": host, "server.port": port}
    if path:
        flags["server.baseUrlPath"] = path
    internals.run_server(script, flags)


def _checked_path(base_path: str) -> str:
    path = base_path.strip("/")
    if path and not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in path.split("/")):
        raise InputError(
            f"--base-path takes a path of letters, digits and hyphens, such as /transit, not '{base_path}'."
        )
    return path


def _flattened(options: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for name, value in options.items():
        flat.update(_flattened(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value})
    return flat


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    problem = ""
    for port in [wanted] if wanted else range(FIRST_PORT, FIRST_PORT + 50):
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            problem = str(error.strerror)
        else:
            return port
    raise InputError(f"Cannot listen on {host}, port {wanted or FIRST_PORT}: {problem}. Change --host or --port.")


def _announce(host: str, port: int, path: str, open_browser: bool) -> None:
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            break
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    address += f"/{path}/" if path else ""
    print(f"Transit Explorer is at {address} (Ctrl+C stops it)", file=sys.stderr)
    if open_browser:
        webbrowser.open(address)
