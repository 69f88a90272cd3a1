"""The public functions and classes are documented, their examples hold, and their types are exported."""

import dataclasses
import doctest
import inspect
import re
import typing

import pytest

from elicit import risk, stats
from elicit.files.excalibur import ExcaliburStudy, read_excalibur
from elicit.stats.simulated import simulate_panel


def exported(package, is_wanted):
    return [member for name in package.__all__ if is_wanted(member := getattr(package, name))]


def full_name(member):
    return f"{member.__module__}.{member.__name__}"


FUNCTIONS = [
    *exported(risk, inspect.isfunction),
    *exported(stats, inspect.isfunction),
    read_excalibur,
    simulate_panel,
]
CLASSES = list(
    dict.fromkeys([*exported(risk, inspect.isclass), *exported(stats, inspect.isclass), ExcaliburStudy])
)


def sections(member):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(member.__doc__), flags=re.MULTILINE)
    return {title: text.strip() for title, text in zip(parts[::2], parts[1::2], strict=True)}


def described(section):
    """The names that head an entry with a description below it."""
    heads = re.findall(r"^(\w+(?:, \w+)*)(?: : .+)?\n    \S", section, flags=re.MULTILINE)
    return [name for head in heads for name in head.split(", ")]


def public_fields(kind):
    if issubclass(kind, list | tuple | dict):
        return []
    return [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]


def add_own_types(hint, found):
    """Collect our classes in a type hint, and those in their public fields, properties and methods."""
    for argument in typing.get_args(hint):
        add_own_types(argument, found)
    if not (inspect.isclass(hint) and hint.__module__.startswith("elicit.")) or hint in found:
        return
    found.add(hint)
    for base in getattr(hint, "__orig_bases__", ()) if issubclass(hint, list | tuple | dict) else ():
        for held in typing.get_args(base):
            add_own_types(held, found)
    hints = typing.get_type_hints(hint)
    for name in public_fields(hint):
        add_own_types(hints[name], found)
    for name, member in inspect.getmembers(hint):
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        if inspect.isfunction(function) and not name.startswith("_"):
            add_own_types(typing.get_type_hints(function)["return"], found)


def returned_types(functions):
    found = set()
    for function in functions:
        add_own_types(typing.get_type_hints(function)["return"], found)
    return found


@pytest.mark.parametrize("function", FUNCTIONS, ids=full_name)
def test_a_function_has_every_section_and_describes_every_parameter(function):
    found = sections(function)
    assert [title for title in found if title != "Raises"] == [
        "Parameters",
        "Returns",
        "References",
        "Examples",
    ]
    assert all(found.values())
    assert described(found["Parameters"]) == list(inspect.signature(function).parameters)


@pytest.mark.parametrize("function", FUNCTIONS, ids=full_name)
def test_an_example_runs_by_itself_and_shows_the_true_result(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(function.__doc__, {}, full_name(function), None, 0)
    assert any(f"{function.__name__}(" in step.source for step in example.examples)
    assert example.examples[-1].want
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed, "".join(report)


@pytest.mark.parametrize(
    "kind", [each for each in CLASSES if not issubclass(each, list | tuple | dict)], ids=full_name
)
def test_a_class_describes_every_field(kind):
    names = described(sections(kind)["Attributes"])
    assert set(public_fields(kind)) <= set(names) <= {*public_fields(kind), *typing.get_type_hints(kind)}


@pytest.mark.parametrize(("package", "nested"), [(risk, risk.Appraisal), (stats, stats.Misfit)])
def test_every_returned_type_is_exported(package, nested):
    found = returned_types(exported(package, inspect.isfunction))
    assert nested in found
    assert found - set(exported(package, inspect.isclass)) == set()


def test_an_excalibur_study_holds_only_public_types():
    assert returned_types([read_excalibur]) == {ExcaliburStudy, stats.Assessments}
