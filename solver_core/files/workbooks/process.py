"""Reading a workbook in a process of its own.

calamine is compiled code. On a damaged file it may panic, and a few bytes of an xls or ods file can make it ask for
gigabytes. If they are refused its process is aborted, which no `except` can catch, so that must not be the app's.
"""

import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from solver_core import limits
from solver_core.errors import InputError, LimitError
from solver_core.files.workbooks import cells

LEAST_SECONDS = 60
SECONDS_A_MEGABYTE = 30  # of the file as saved; a sound one takes about 1


def read_sheets(data: bytes, source: str, kind: str, *, sparse: bool = False) -> dict[str, cells.Cells]:
    """The filled cells of each visible sheet. `kind` is "xlsx", "xls" or "ods".

    `sparse` is for an xlsx file whose cells lie far apart. It is then read by a slower way that needs less memory.

    Raises InputError if the file is locked or damaged, and LimitError if it has too many cells or takes too long.
    """
    layout = cells.SPARSE if sparse else cells.DENSE
    seconds = LEAST_SECONDS + SECONDS_A_MEGABYTE * len(data) / 1e6
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, f"workbook.{kind}")  # only when told the kind does calamine say what is wrong
            path.write_bytes(data)
            command = [sys.executable, "-P", cells.__file__, str(path), layout, str(limits.WORKBOOK_CELLS)]
            finished = subprocess.run(command, capture_output=True, timeout=seconds, check=True)
    except subprocess.CalledProcessError as error:
        error.add_note(error.stderr.decode(errors="replace"))
        raise unreadable(source) from error
    except subprocess.TimeoutExpired as error:
        raise LimitError(f"{source} takes too long to read, and may be damaged. Save the sheet as CSV.") from error

    outcome: cells.Outcome = pickle.loads(finished.stdout)
    if isinstance(outcome, dict):
        return outcome
    if outcome == cells.LOCKED:
        raise InputError(f"{source} is locked with a password. Save it again without one.")
    raise too_many_cells(source)


def unreadable(source: str) -> InputError:
    """The error for a file that starts as a workbook does, and is none."""
    return InputError(
        f"{source} is not a readable xlsx, xls or ods workbook. Save it again as one, with no password, or as CSV."
    )


def too_many_cells(source: str) -> LimitError:
    """The error for a workbook past the limit."""
    return LimitError(
        f"Too many cells in {source}: the limit is {limits.WORKBOOK_CELLS:,}. "
        "Delete any that lie far from the table, or save the sheet as CSV."
    )
