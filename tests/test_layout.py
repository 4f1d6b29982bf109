"""Who may import whom."""

import ast
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parents[1]


def imports(package):
    """(module, module imported from, name) for every `from … import …` in a package."""
    for path in (ROOT / package).rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((module, node.module, alias.name) for alias in node.names)


def test_the_library_knows_nothing_of_the_app():
    outside = {"explorer", "sample_networks", "streamlit", "plotly"}
    used = {source.split(".")[0] for _, source, _ in imports("solver_core")}
    assert "numpy" in used and not used & outside


def test_the_app_takes_no_private_name_from_the_library():
    used = [name for _, source, name in imports("explorer") if source.startswith("solver_core")]
    assert used and not [name for name in used if name.startswith("_")]


def test_no_modules_import_each_other_in_a_circle():
    graph = nx.DiGraph()
    for module, source, name in (*imports("explorer"), *imports("solver_core")):
        is_module = (ROOT / source.replace(".", "/") / f"{name}.py").exists()
        graph.add_edge(module, f"{source}.{name}" if is_module else source)
    assert not list(nx.simple_cycles(graph))
