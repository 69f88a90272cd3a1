"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
import re
import subprocess
import sys
from dataclasses import fields
from graphlib import CycleError, TopologicalSorter

import grimp

from elicit.risk import Model
from tests.conftest import ROOT
from tests.support import nodes_in

MODULES = sorted((ROOT / "elicit").rglob("*.py"))


def circle_in(package, facades=()):
    """Some modules that import each other in a circle, also inside functions or only for type checking."""
    graph = grimp.build_graph(package, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules - {*facades}}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_no_modules_import_each_other_in_a_circle():
    # These two only hand on the names of other modules, when each is first used.
    assert circle_in("elicit", facades=("elicit", "elicit.risk")) == set()


def test_a_circle_is_found_through_a_function_and_a_type_annotation(tmp_path, monkeypatch):
    (folder := tmp_path / "circular").mkdir()
    (folder / "__init__.py").touch()
    (folder / "a.py").write_text("from circular import b\n")
    (folder / "b.py").write_text("def later():\n    import circular.c\n")
    (folder / "c.py").write_text(
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from .a import b\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert circle_in("circular") == {"circular.a", "circular.b", "circular.c"}


def test_only_the_module_that_defines_a_model_uses_its_private_fields():
    private = {
        name for name in (*vars(Model), *(each.name for each in fields(Model))) if re.match("_[^_]", name)
    }

    def is_use(node):
        if isinstance(node, ast.Attribute):  # another class may have a field of the same name
            return node.attr in private and getattr(node.value, "id", "") != "self"
        if isinstance(node, ast.keyword):
            return node.arg in private
        return isinstance(node, ast.Constant) and node.value in private  # as in getattr

    users = {file.relative_to(ROOT).as_posix() for file in MODULES if any(map(is_use, nodes_in(file)))}
    assert users == {"elicit/risk/engine/compiled.py"}


def test_the_analysis_loads_no_database_and_no_app():
    code = """
import importlib, pkgutil, sys
import elicit.analysis
for module in pkgutil.walk_packages(elicit.analysis.__path__, "elicit.analysis."):
    importlib.import_module(module.name)
print(*sys.modules)
"""
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    ).stdout.split()
    assert "elicit.analysis.levels.quantify" in loaded
    assert not {"sqlalchemy", "sqlmodel", "streamlit", "pandas"} & set(loaded)


def test_evaluating_a_model_loads_only_what_it_needs():
    code = """
import atexit, sys
from elicit.cli import main
atexit.register(lambda: print(*sys.modules))
main(["risk", "evaluate", "starter"])
"""
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    ).stdout.split()
    assert "elicit.risk.analyses.evaluation" in loaded
    assert not {
        "scipy",
        "pydantic",
        "numpy.random",
        "rich.console",
        "openpyxl",
        "elicit.tables.cells",
        "elicit.tables.reading",
        "elicit.tables.writing",
        "elicit.risk.analyses.simulation",
    } & set(loaded)


def test_every_fault_is_made_with_a_code():
    def has_code(call):
        if call.func.id == "Fault":
            return len(call.args) > 2 or any(each.arg == "code" for each in call.keywords)
        return any(each.arg == "code" for each in call.keywords)

    calls = [
        (file, node)
        for file in MODULES
        for node in nodes_in(file)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Fault", "ElicitError")
    ]
    assert len(calls) > 200
    assert [f"{file.name}:{call.lineno}" for file, call in calls if not has_code(call)] == []


def test_no_module_imports_another_s_private_name():
    private = [
        f"{file.name}: {each.name}"
        for file in MODULES
        for node in nodes_in(file)
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("elicit")
        for each in node.names
        if re.match("_[^_]", each.name)
    ]
    assert private == []


def test_every_file_that_the_page_names_exists():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = re.findall(r"`(\w+/[\w/.]+|\w+\.(?:py|js))`", page)
    paths = [each.as_posix() for folder in ("elicit", "tests", "docs") for each in (ROOT / folder).rglob("*")]
    assert len(named) > 30
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []
