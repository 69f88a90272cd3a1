"""A static fault tree in the Galileo format, as the content of a model file. Anything else is refused by name."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from elicit.errors import Code, Fault, InputError, quote, some, suggest
from elicit.inputs import decode, read_bytes
from elicit.risk.model.schema import FORMAT
from elicit.risk.model.scope import RESERVED
from elicit.yamlfile import MAX_BYTES, Document, KeyPath

_TREE = "tree"
_TOKEN = re.compile(r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|[;="\n]|(?:(?!//|/\*)[^\s;="])+', re.DOTALL)
_VOTING = re.compile(r"(\d{1,6})(?:of|/)(\d{1,6})|vot(\d{1,6})")
_DYNAMIC = {
    "pand": "priority AND",
    "por": "priority OR",
    "seq": "sequence",
    "mutex": "mutual exclusion",
    **dict.fromkeys(("spare", "wsp", "csp", "hsp"), "spare"),
    **dict.fromkeys(("fdep", "pdep", "rdep"), "dependency"),
}
# With these values, an attribute changes nothing. Dormancy acts only in a spare gate, so it may have any.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0, "phases": 1}
_ON_RATES = "The Galileo format has no unit of time. Its failure rates were taken to be per hour."


class _Statement(NamedTuple):
    place: str
    words: list[str]

    @property
    def name(self) -> str:
        return self.words[0].strip('"')

    def error(self, message: str, code: Code) -> InputError:
        return InputError(Fault(self.place, message, code))


def read_galileo(path: Path) -> Document:
    tops, defined = [], dict[str, _Statement]()
    for each in _statements(decode(read_bytes(path, MAX_BYTES), str(path), "cp1252"), str(path)):
        if len(each.words) < 2:
            raise each.error(f"{quote(each.name)} has no gate and no probability. Add one.", Code.SYNTAX)
        if each.words[0].lower() == "toplevel":
            tops.append(each)
        elif each.words[0] == "param":
            raise each.error("Parameters cannot be read. Write their values instead.", Code.UNSUPPORTED)
        elif defined.setdefault(each.name, each) is not each:
            raise each.error(f"{quote(each.name)} is defined twice. Remove one.", Code.DUPLICATE)
    if len(tops) != 1 or len(tops[0].words) != 2:
        message = 'A Galileo file names one top event. Write one line such as: toplevel "System";'
        raise InputError(Fault(tops[-1].place if tops else str(path), message, Code.SYNTAX))
    return _document(path, tops[0], defined)


def _statements(text: str, file: str) -> Iterator[_Statement]:
    line, current = 1, None
    for token in _TOKEN.findall(text):
        if token == ";":
            yield from [current] if current else []
            current = None
        elif not token.startswith(("\n", "//", "/*")):
            current = current or _Statement(f"{file}:{line}", [])
            current.words.append(token)
        line += token.count("\n")
    if current:
        raise current.error("This line does not end. Add a semicolon.", Code.SYNTAX)


def _document(path: Path, top: _Statement, defined: dict[str, _Statement]) -> Document:
    names, tree = _our_names(list(defined)), dict[str, Any](plain_names=True, gates={}, nodes={})
    places: dict[KeyPath, str] = {("fault_trees",): top.place, ("fault_trees", _TREE): top.place}
    for name, each in defined.items():
        is_event = each.words[2:3] == ["="] and _operator(each) not in _DYNAMIC
        section, entry = ("nodes", _event(each)) if is_event else ("gates", _gate(each, names))
        tree[section][names[name]] = entry | {"label": name}
        places["fault_trees", _TREE, section] = top.place
        places["fault_trees", _TREE, section, names[name]] = each.place
    (top_name,) = _inputs(top, top.words[1:], names)
    if top_name not in tree["gates"]:
        raise top.error("The top event is a basic event. Name a gate.", Code.WRONG_TYPE)
    tree["gates"][top_name]["top_event"] = True
    used = {word.strip('"') for each in (top, *defined.values()) for word in each.words[1:]}
    notes = [_ON_RATES] * any(isinstance(each["probability"], str) for each in tree["nodes"].values())
    if unused := [name for name in defined if name not in used]:
        notes.append(f"Nothing uses these, so they do not count towards the top event: {some(unused)}.")
    data = {"format": FORMAT, "title": path.stem, "notes": notes, "fault_trees": {_TREE: tree}}
    return Document(str(path), data, places)


def _our_names(written: list[str]) -> dict[str, str]:
    """A Galileo name may hold any sign. One that a model cannot have is changed, and stays as the label."""
    names, taken = {}, {*written, *RESERVED}
    for name in written:
        ours = re.sub(r"^(?=\d|$)", "e", re.sub(r"(?!(?<=\w)-\w)\W", "_", name))
        while (ours != name or name in RESERVED) and ours in taken:
            ours += "_"
        taken.add(ours)
        names[name] = ours
    return names


def _inputs(statement: _Statement, words: list[str], names: dict[str, str]) -> list[str]:
    written = [each.strip('"') for each in words]
    for name in (each for each in written if each not in names):
        raise statement.error(f"{quote(name)} is not defined. {suggest(name, names)}", Code.UNKNOWN_NAME)
    return [names[name] for name in written]


def _operator(statement: _Statement) -> str:
    return re.split(r"[-<]", statement.words[1].lower())[0]


def _gate(statement: _Statement, names: dict[str, str]) -> dict[str, Any]:
    operator, name = _operator(statement), quote(statement.name)
    if operator in _DYNAMIC:
        raise statement.error(
            f"{name} is a dynamic gate of the Galileo format: a {_DYNAMIC[operator]} gate ({operator}). "
            "elicit reads only static gates, such as and, or and 2of3. Work this part out in a tool for "
            "dynamic fault trees, and enter its probability as a basic event.",
            Code.UNSUPPORTED,
        )
    voting = _VOTING.fullmatch(operator)
    if not voting and operator not in ("and", "or"):
        message = f"{name} has the unknown gate {quote(statement.words[1])}. Use and, or, or one like 2of3."
        raise statement.error(message, Code.UNSUPPORTED)
    inputs = _inputs(statement, statement.words[2:], names)
    if not inputs:
        raise statement.error(f"{name} has no inputs. List them after the gate.", Code.MISSING)
    if voting and voting[2] and int(voting[2]) != len(inputs):
        message = f"{name} is a {operator} gate, but lists {len(inputs)}. Correct the gate or its inputs."
        raise statement.error(message, Code.CONFLICT)
    return {"at_least": int(voting[1] or voting[3]), "of": inputs} if voting else {operator: inputs}


def _event(statement: _Statement) -> dict[str, Any]:
    given, name = _attributes(statement), quote(statement.name)
    for key, value in given.items():
        if key not in ("prob", "lambda", "dorm") and _NEUTRAL.get(key) != value:
            message = f"{name} has {key}={value:g}, which a static tree cannot use. Give only prob or lambda."
            raise statement.error(message, Code.UNSUPPORTED)
    if ("prob" in given) == ("lambda" in given):
        raise statement.error(f"{name} needs either prob or lambda. Give one of them.", Code.CONFLICT)
    rate = given.get("lambda")
    return {"probability": given["prob"] if rate is None else f"-expm1(-{rate!r} * mission_time)"}


def _attributes(statement: _Statement) -> dict[str, float]:
    words, given = statement.words[1:], {}
    for start in range(0, len(words), 3):
        key, sign, text = [*words[start : start + 3], "", ""][:3]
        value = float(text) if re.fullmatch(r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", text) else math.inf
        if sign != "=" or math.isinf(value) or key.lower() in given:
            message = f"{quote(key + sign + text)} cannot be read. Write each value once, like prob=0.01."
            raise statement.error(message, Code.SYNTAX)
        given[key.lower()] = value
    return given
