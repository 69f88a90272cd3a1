"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
import re
import subprocess
import sys

from tests.conftest import ROOT

MODULES = sorted((ROOT / "elicit").rglob("*.py"))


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
        "elicit.tables",
        "elicit.risk.analyses.simulation",
    } & set(loaded)


def test_the_direct_way_to_evaluate_prints_what_the_parser_would(run):
    for options in ([], ["--json"]):
        assert run("risk", "evaluate", "starter", *options) == run(
            "risk", "evaluate", *options, "--", "starter"
        )
    assert run("risk", "evaluate", "nil", code=1) == run("risk", "evaluate", "--", "nil", code=1)


def test_every_fault_is_made_with_a_code():
    def has_code(call):
        if call.func.id == "Fault":
            return len(call.args) > 2 or any(each.arg == "code" for each in call.keywords)
        return any(each.arg == "code" for each in call.keywords)

    calls = [
        (file, node)
        for file in MODULES
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Fault", "ElicitError")
    ]
    assert len(calls) > 200
    assert [f"{file.name}:{call.lineno}" for file, call in calls if not has_code(call)] == []


def test_no_module_imports_another_s_private_name():
    private = [
        f"{file.name}: {each.name}"
        for file in MODULES
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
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
