"""No cache folder, no memory, no disk, and Ctrl+C."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import solver_core

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    blocked = tmp_path / "__pycache__"  # a file, so that not even root can make a folder here
    blocked.touch()
    (tmp_path / "program.py").write_text(
        "from solver_core.arrays import kernel\n\n@kernel\ndef twice(x):\n    return 2 * x\n\nprint(twice(21))\n"
    )
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    environment = {**os.environ, **homes, "PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, tmp_path / "program.py"], env=environment, text=True) == "42\n"


@pytest.mark.parametrize(
    ("error", "words"), [(MemoryError(), "ran out of memory"), (OSError(errno.ENOSPC, "full"), "No space left")]
)
def test_running_out_gives_a_message(command, monkeypatch, error, words):
    def failing(*_, **__):
        raise error

    monkeypatch.setattr(solver_core, "solve", failing)
    run = command("solve", "example-1")
    assert run.status == 1
    assert words in run.err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.slow
def test_results_sent_to_a_full_disk_give_a_message():
    with Path("/dev/full").open("w") as full:
        arguments = [sys.executable, "-m", "explorer", "solve", "example-1"]
        run = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE, text=True, cwd=ROOT)
    assert run.returncode == 1
    assert run.stderr.splitlines()[-1].startswith("Error: No space left")


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "full"), 2)])
def test_a_write_that_is_cut_short_leaves_no_litter(command, monkeypatch, tmp_path, error, status):
    def failing(path, _):
        path.touch()
        raise error

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert command("export", "example-1", tmp_path / "new/deeper/out").status == status
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("last_move", [0, 3, 8])
def test_ctrl_c_straight_after_a_move_leaves_the_old_files(command, monkeypatch, tmp_path, last_move):
    command("export", "example-1", tmp_path)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    replace = Path.replace
    moves = iter(range(99))

    def interrupted(path, target):
        replace(path, target)
        if next(moves) == last_move:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    assert command("export", "paradox-2", tmp_path, "--force").status == 130
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before
