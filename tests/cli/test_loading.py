"""The table of commands, and how little is loaded to run one."""

import ast
import subprocess
import sys

import pytest
import typer
from typer.main import get_command

from elicit.cli import build_app
from elicit.cli.table import ELICIT, Group
from tests.cli.command_page import commands
from tests.suite import ROOT

FOLDER = ROOT / "elicit" / "cli"
GROUPS = [name for name, entry in ELICIT.commands.items() if isinstance(entry, Group)]


def loaded_by(*calls):
    """The modules of a new process that has run these command lines, each with success."""
    code = f"""
import sys
from elicit.cli import main
for arguments in {calls!r}:
    try:
        main(arguments)
    except SystemExit as stop:
        assert stop.code == 0, arguments
print(*sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines()[-1].split())


def test_modules_import_at_their_top():
    """Each exception is a slow library that only one branch of its function needs."""
    inside = {
        (file.relative_to(FOLDER).as_posix(), getattr(node, "module", None) or node.names[0].name)
        for file in FOLDER.rglob("*.py")
        for function in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert inside == {
        ("arguments.py", "elicit.store.location"),
        ("hosting/serve.py", "elicit.web.server"),
        ("output.py", "rich.console"),
        ("output.py", "rich.progress"),
        ("studies/starting.py", "elicit.cli.results.earlier"),
    }


def test_the_lists_of_commands_load_no_command():
    loaded = loaded_by(["--help"], *([group, "--help"] for group in GROUPS))
    modules = {command.callback.__module__ for _, command in commands()}
    assert "elicit.cli.intake.ingest" in modules
    assert not loaded & {*modules, "numpy", "pydantic", "sqlalchemy"}


def test_a_list_gives_the_start_of_each_command_s_own_help(run):
    lists = {group: " ".join(run(*group.split(), "--help").out.split()) for group in ["", *GROUPS]}
    for name, command in commands():
        group, _, last = name.rpartition(" ")
        assert " ".join([last, *command.help.split()[:3]]) in lists[group]


def test_no_option_of_evaluate_loads_a_slow_library(run):
    run("risk", "nodes", "starter", "--out", "nodes.csv")
    node = run("risk", "sensitivity", "starter", "--trials", 10, "--json").json["importance"][0]["node"]
    options = f"--values nodes.csv --set {node}=0.5 --mission-time 1.5e3 --gates --sequences".split()
    evaluate = ["--db", "unused.sqlite", "risk", "evaluate", "starter", *options]
    loaded = loaded_by(evaluate, [*evaluate, "--json"])
    assert "elicit.risk.analyses.evaluation" in loaded
    assert not loaded & {"pydantic", "scipy", "pandas", "openpyxl", "sqlalchemy", "rich.console"}


WORDS = ["", " ", "0", "1", "007", "2", "256", "257", "5001", "-1", "+1", "1_0", "1.0", "0.25", "1e3", "1E-2"]
WORDS += ["1e999", "nan", "\u0663", "9" * 15, "9" * 30, "1\n", ".", "-", "absent", "a=b", "mean", __file__]


def outcome(converter, value, parameter):
    try:
        return repr(converter.coerce(value, param=parameter, ctx=None))
    except typer.BadParameter as refusal:
        return refusal.message


def test_every_value_is_read_as_typer_alone_would_read_it():
    parameters = [*get_command(build_app()).params, *(one for _, each in commands() for one in each.params)]
    assert len(parameters) > 300
    for parameter in parameters:
        ours, typers = parameter.get_runtime_param(), type(parameter).get_runtime_param(parameter)
        assert ours is not typers
        is_list = parameter.multiple or parameter.nargs == -1
        for value in [None, parameter.default, *([[word, "x"] for word in WORDS] if is_list else WORDS)]:
            assert outcome(ours, value, parameter) == outcome(typers, value, parameter), parameter.name


def test_a_bug_in_a_command_s_module_is_not_taken_for_an_unknown_command(run, monkeypatch):
    monkeypatch.setattr("elicit.cli.loading._command", lambda name, entry: {}[name])
    with pytest.raises(KeyError):
        run("check", "starter")
