"""The notebook of the paper's tables runs, and its own checks hold."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_notebook_reproduces_the_papers_tables():
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "notebooks/paper.ipynb", as_version=4)
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
    assert "105.208" in str(notebook.cells)
