"""Finding, in the source, the texts that the app could show although they speak of a terminal or of the code."""

import ast
import re

from typer.main import get_command

from elicit.cli import build_app
from tests.rewriting import name_of

COMMANDS = get_command(build_app()).commands
FOR_THE_TERMINAL = re.compile(
    rf"(?<![\w(-])--[a-z][\w-]+|\belicit (?:{'|'.join(COMMANDS)})\b(?!')|\$[A-Z_]{{3,}}|\bpip install\b"
)
# Such as out_of_range, load_model(), ElicitError and elicit.risk.
_INTERNAL = re.compile(
    r"\b[a-z]+(?:_[a-z]+)+\b|\b\w+\(\)|\b[A-Z]\w+Error\b|\belicit\.(?!sqlite|example)[a-z]+"
)
_SENTENCE = re.compile(r"[a-z] [a-z\"]|^ [a-z]")
_CODE = re.compile(r"^\s*(?:SELECT|PRAGMA|SET|#|<|\.st-)|[{};]\s*$")
_TERMINAL_HALVES = ("Remedy", "for_the_operator")
_OPTIONS = ("option", "mapping", "skipping")


def _words(call, *channels):
    return [each.value for each in call.keywords if each.arg in channels]


def _calls(source, *names):
    return [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and name_of(node.func) in names
    ]


def options_in_the_app(source):
    """The lines of the messages that would show an option in the app, which has none."""
    for call in _calls(source, "Message"):
        fields = [
            each.arg for each in call.keywords if name_of(getattr(each.value, "func", None)) in _OPTIONS
        ]
        # A message with words only for Python is itself an option.
        for template in _words(call, "app") or ([] if _words(call, "python") else call.args):
            if any(f"{{{each}}}" in ast.unparse(template) for each in fields):
                yield call.lineno


def flags_in_python(source):
    """The lines of the messages whose words for Python hold a flag."""
    for call in _calls(source, "Message", *_TERMINAL_HALVES):
        words = _words(call, "python") or call.args[2:] or [*call.args[:1], *_words(call, "terminal")]
        if any(re.search("--[a-z]", ast.unparse(each)) for each in words):
            yield call.lineno


def _not_for_the_app(tree):
    """Docstrings, patterns, what only a bug raises, and the words for the terminal and for Python."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            yield node.value
        elif isinstance(node, ast.Call):
            name = name_of(node.func)
            if name in _TERMINAL_HALVES or (name == "Message" and _words(node, "app", "python")):
                for half in [*node.args[:1], *_words(node, "terminal", "python")]:
                    yield from ast.walk(half)
            elif name in ("compile", "TypeError", "AttributeError", "AssertionError", "NotImplementedError"):
                yield from ast.walk(node)


def slips(source, keys=frozenset()):
    """The line and the words of each. `keys` are those that users write in their own files."""
    tree = ast.parse(source)
    skipped = set(_not_for_the_app(tree))
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in skipped:
            text = re.sub(r"\{\w+\}", "", node.value)
            if _CODE.search(text):
                continue
            found = FOR_THE_TERMINAL.findall(text)
            found += [each for each in _INTERNAL.findall(text) if _SENTENCE.search(text) and each not in keys]
            yield from ((node.lineno, each) for each in found)


def terminal_wordings(source):
    """The lines on which a caught refusal becomes text by itself. It then has the terminal's remedy."""
    for handler in ast.walk(ast.parse(source)):
        if isinstance(handler, ast.ExceptHandler) and handler.name and "Error" in ast.unparse(handler.type):
            for node in ast.walk(handler):
                shown = node.value if isinstance(node, ast.FormattedValue) else None
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("str", "repr"):
                    shown = node.args[0]
                if isinstance(shown, ast.Name) and shown.id == handler.name:
                    yield node.lineno
