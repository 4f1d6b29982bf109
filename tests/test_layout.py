"""Who may import whom."""

import ast
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]


@cache
def imports(package):
    """(module, module imported from, name) for every import in a package. A plain `import …` has no name."""
    found = []
    for path in (ROOT / package).rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                found += [(module, node.module, alias.name) for alias in node.names]
            elif isinstance(node, ast.Import):
                found += [(module, alias.name, "") for alias in node.names]
    return found


def import_graph():
    """An arrow from each module of the product to each module that it imports."""
    graph = nx.DiGraph()
    for module, source, name in (*imports("explorer"), *imports("solver_core")):
        path = ROOT / source.replace(".", "/") / name
        is_module = name and (path.with_suffix(".py").exists() or (path / "__init__.py").exists())
        graph.add_edge(module, f"{source}.{name}" if is_module else source)
    return graph


@pytest.mark.slow
def test_the_library_knows_nothing_of_the_app():
    outside = {"explorer", "sample_networks", "streamlit", "plotly"}
    used = {source.split(".")[0] for _, source, _ in imports("solver_core")}
    assert "numpy" in used and not used & outside


def test_the_app_takes_no_private_name_from_the_library():
    used = [name for _, source, name in imports("explorer") if source.startswith("solver_core")]
    assert used and not [name for name in used if name.startswith("_")]


def test_no_modules_import_each_other_in_a_circle():
    assert not list(nx.simple_cycles(import_graph()))


def test_charts_import_no_streamlit_even_through_another_module():
    graph = import_graph()
    graph.remove_node("explorer.internals")  # it imports Streamlit only inside the functions that are about it
    charts = [module for module in graph if {"charts", "figures"} & set(module.split("."))]
    assert "explorer.common.charts.style" in charts
    for chart in charts:
        paths = nx.single_source_shortest_path(graph, chart)
        assert not [path for module, path in paths.items() if module.split(".")[0] == "streamlit"]
