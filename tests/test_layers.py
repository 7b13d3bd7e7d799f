"""Imports run one way, those inside functions too, and no solver reads the date."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import amf_xl

PACKAGE = Path(amf_xl.__file__).parent
SOURCES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
# Each line may import from itself and from those before it.
LAYERS = {
    "": [
        "language folders locale",
        *("domain", "evaluation", "sequencing", "planning", "advice", "results"),
        *("sheets", "books", "templates", "actions"),
        "addin api arguments cli console __init__ __main__",
    ],
    "sheets.inputs.": ["forms", "tables", "reading", "writing", "erp templates"],
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}:{node.lineno} is a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for name in (it.removeprefix("amf_xl.") for it in names if it.startswith("amf_xl.")):
            yield name if name in SOURCES else name.rpartition(".")[0] or "__init__"


@pytest.fixture(scope="module")
def imports():
    return {module: set(imported_by(path)) for module, path in SOURCES.items()}


@pytest.mark.parametrize("folder", LAYERS)
def test_no_layer_imports_a_later_one(folder, imports):
    ranks = {name: rank for rank, line in enumerate(LAYERS[folder]) for name in line.split()}
    inside = [module for module in imports if module.startswith(folder)]
    rank = {module: ranks[module.removeprefix(folder).split(".")[0]] for module in inside}
    upward = [(it, to) for it in inside for to in imports[it] if rank.get(to, 0) > rank[it]]
    assert upward == []


def test_no_modules_import_each_other_in_a_ring(imports):
    assert set(TopologicalSorter(imports).static_order()) == set(SOURCES)


def test_no_solver_reads_the_date():
    solvers = ("domain", "evaluation", "sequencing", "planning", "advice", "results")
    texts = {it: path.read_text("utf-8") for it, path in SOURCES.items() if it.startswith(solvers)}
    assert [it for it, text in texts.items() if re.search(r"\.(today|now)\(", text)] == []
