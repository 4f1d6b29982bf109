"""scenario.toml: a scenario's format, name, service and parameters."""

import tomllib
from dataclasses import asdict
from typing import Any, NamedTuple

import tomli_w

from solver_core.errors import InputError, unknown
from solver_core.notices import Notice
from solver_core.scenario.parameters import PARAMETER_NAMES, Parameters
from solver_core.scenario.provenance import Provenance
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.service import Service

FORMAT = 3
SERVICE_SINCE = 3  # the format that brought [service]
SETTINGS_FILE = "scenario.toml"
_TEXTS = ("name", "description", "currency")
_FLAGS = ("synthetic_demand", "estimated_demand", "synthetic_counts", "synthetic_places")
_GUESSED = "guessed_routes"


class Settings(NamedTuple):
    """What a scenario.toml says."""

    format: int
    arguments: dict[str, Any]  # for Scenario.from_tables
    marks: dict[str, Any]  # the fields of the scenario that say where its demand and counts came from


def read_settings(text: str, notes: list[Notice]) -> Settings:
    """Read and check the file's text. `notes` is told of keys that mean nothing. Raises InputError for a bad one."""
    try:
        return _checked(_parsed(text), notes)
    except InputError as error:
        raise InputError(f"{SETTINGS_FILE}: {error}") from error


def settings_bytes(scenario: Scenario) -> bytes:
    """The file for a scenario, in the current format. Empty texts and marks are left out."""
    settings: dict[str, Any] = {"format": FORMAT}
    for key in (*_TEXTS, *_FLAGS, _GUESSED):
        if getattr(scenario, key):
            settings[key] = getattr(scenario, key)
    if scenario.service.settings:
        settings["service"] = scenario.service.settings
    if scenario.provenance.settings:
        settings["provenance"] = scenario.provenance.settings
    settings["parameters"] = asdict(scenario.parameters)
    return tomli_w.dumps(settings).encode()


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\u00a0", " "))  # a word processor's spaces
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{error}. Text needs straight quotes, and numbers a point.") from error


def _checked(given: dict[str, Any], notes: list[Notice]) -> Settings:
    """Take each known key out of `given`, so that the unknown ones are left."""
    version = _format(given.pop("format", None))
    if not str(given.get("name", "")).strip():
        raise InputError("the name is missing. Add a line such as 'name = \"My network\"'.")

    arguments: dict[str, Any] = {key: str(given.pop(key)) for key in _TEXTS if key in given}
    arguments["parameters"] = Parameters().changed(**_take_section(given, "parameters"))
    if version >= SERVICE_SINCE:
        arguments["service"] = Service.from_settings(_take_section(given, "service"))
    marks = _take_marks(given)

    for key, value in given.items():
        if key in PARAMETER_NAMES:
            raise InputError(f"{key} belongs under [parameters]. Move it there.")
        if isinstance(value, dict) and value.keys() & set(PARAMETER_NAMES):
            raise unknown("section", key, ["parameters"])
        text = f"{SETTINGS_FILE}: '{key}' is not a setting and was ignored."
        notes.append(Notice(text, "unknown_setting", file=SETTINGS_FILE, key=key))
    return Settings(version, arguments, marks)


def _format(given: object) -> int:
    """The format's number, whether it is written as 3, 3.0 or "3"."""
    for version in range(1, FORMAT + 1):
        if str(given).removesuffix(".0") == str(version):
            return version
    if isinstance(given, int | float) and given > FORMAT:
        raise InputError(
            f"format {given} is newer than this release reads (format {FORMAT}). Upgrade Transit Explorer."
        )
    raise InputError(f"the format is missing or unknown. Start the file with 'format = {FORMAT}'.")


def _take_section(given: dict[str, Any], name: str) -> dict[str, Any]:
    section = given.pop(name, {})
    if not isinstance(section, dict):
        raise InputError(f"'{name}' must be a section headed [{name}].")
    return section


def _take_marks(given: dict[str, Any]) -> dict[str, Any]:
    marks = {}
    for flag in _FLAGS:
        marks[flag] = given.pop(flag, False)
        if not isinstance(marks[flag], bool):
            raise InputError(f"{flag} must be true or false, without quotes.")

    routes = given.pop(_GUESSED, [])
    if not isinstance(routes, list):
        raise InputError(f'{_GUESSED} must be a list of routes, such as ["7", "12"].')
    marks[_GUESSED] = tuple(str(route) for route in routes)
    marks["provenance"] = Provenance.from_settings(_take_section(given, "provenance"))
    return marks
