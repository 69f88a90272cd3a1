"""YAML files with line numbers, limits and `extends`.

Plain values follow YAML 1.2, not PyYAML's 1.1: `no` is a word, `1e-3` is a number, `010` is ten and `1:10`
is text. Keys are always text.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import yaml
from pydantic_core import ValidationError

from elicit.bundled import bundled_files
from elicit.errors import (
    Code,
    Entry,
    Fault,
    InputError,
    Key,
    Message,
    for_the_operator,
    message_of,
    quote,
    suggest,
)
from elicit.inputs import MEGABYTE, decode, read_bytes
from elicit.shapes import Shape, validator_of

if TYPE_CHECKING:
    from pydantic import BaseModel

MAX_BYTES = 5 * MEGABYTE
MAX_DEPTH = 100
MAX_VALUES = 300_000  # with every alias written out
MAX_EXTENDS = 5

UPGRADE = for_the_operator("Upgrade elicit.", "upgrade elicit")

Kind = Literal["model", "questionnaire"]
KeyPath = tuple[str | int, ...]
Checked = TypeVar("Checked", bound="Shape | BaseModel")

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FLOAT = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}

# What a value should be, by the type of pydantic's error. The braces take the error's context.
_NEEDS = {
    "string_type": ("be text", Code.WRONG_TYPE),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), ("be a whole number", Code.WRONG_TYPE)),
    **dict.fromkeys(("float_type", "float_parsing"), ("be a number", Code.WRONG_TYPE)),
    **dict.fromkeys(("bool_type", "bool_parsing"), ("be true or false", Code.WRONG_TYPE)),
    **dict.fromkeys(("literal_error", "enum"), ("be {expected}", Code.UNKNOWN_NAME)),
    "finite_number": ("be a finite number", Code.OUT_OF_RANGE),
    "greater_than": ("be greater than {gt}", Code.OUT_OF_RANGE),
    "greater_than_equal": ("be greater than or equal to {ge}", Code.OUT_OF_RANGE),
    "less_than": ("be less than {lt}", Code.OUT_OF_RANGE),
    "less_than_equal": ("be less than or equal to {le}", Code.OUT_OF_RANGE),
    "string_too_short": ("have {min_length} or more characters", Code.TOO_FEW),
    "string_too_long": ("have at most {max_length} characters", Code.TOO_LARGE),
    "too_short": ("have {min_length} or more entries", Code.TOO_FEW),
    "too_long": ("have at most {max_length} entries", Code.TOO_LARGE),
    "string_pattern_mismatch": ("match the pattern {pattern}", Code.SYNTAX),
}


@dataclass(frozen=True)
class Document:
    """The content of a study file, and the place (file and line, or cell) that each part came from."""

    name: str
    data: dict[str, Any]
    places: Mapping[KeyPath, str]

    def place(self, path: Sequence[str | int]) -> str:
        """The place of `path`, or of as much of it as exists."""
        found: KeyPath = ()
        for step in path:
            if (*found, step) in self.places:
                found = (*found, step)
        return self.places.get(found, self.name)

    def fault(self, path: Sequence[str | int], message: str, code: Code = Code.INVALID) -> Fault:
        return Fault(self.place(path), message, code)

    def check_format(self, current: int) -> int:
        """Return the file's `format` number, if this release can read it."""
        found = self.data.get("format")
        if type(found) is not int or found < 1:
            raise InputError(
                self.fault(["format"], f'Start the file with the line "format: {current}".', Code.MISSING)
            )
        if found > current:
            message = f"The file has format {found}, but this release reads only up to format {current}."
            raise InputError(self.fault(["format"], message, Code.NEWER_RELEASE).with_remedy(UPGRADE))
        return found

    def validate(self, shape: type[Checked]) -> Checked:
        kind: Any = shape
        validator, keys = validator_of(kind) if issubclass(kind, Shape) else (None, [])
        try:
            checked: Checked = (
                validator.validate_python(self.data) if validator else kind.model_validate(self.data)
            )
        except ValidationError as error:
            keys = keys or list(_field_names(kind.model_json_schema()))
            faults = (self.fault(item["loc"], *_explain(item, keys)) for item in error.errors())
            raise InputError(*faults) from None
        return checked

    def text(self) -> str:
        """The content as one YAML text that stands alone, with whatever it extends merged in."""
        return yaml.dump(self.data, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


_CONFINED: ContextVar[Path | None] = ContextVar("confined", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within the block, files extend no file outside this folder: an upload must not read the server's."""
    token = _CONFINED.set(folder.resolve())
    try:
        yield
    finally:
        _CONFINED.reset(token)


def read_document(path: Path, kind: Kind, _depth: int = 0) -> Document:
    """Read a file. Its `extends` names a `.yaml` file, relative to it, or a bundled study."""
    document = _Parser(str(path)).parse(decode(read_bytes(path, MAX_BYTES), str(path)))
    return extend(document, kind, path.parent, _depth)


def parse_document(text: str, name: str, kind: Kind) -> Document:
    """Read text that does not come from a file. It has no folder, so it can extend only a bundled study."""
    return extend(_Parser(name).parse(text), kind, None)


def extend(document: Document, kind: Kind, folder: Path | None, depth: int = 0) -> Document:
    if "extends" not in document.data:
        return document
    own = dict(document.data)
    target = str(own.pop("extends"))
    if depth >= MAX_EXTENDS:
        message = f"Files extend each other in a circle, or more than {MAX_EXTENDS} deep. Remove this line."
        raise InputError(document.fault(["extends"], message, Code.CYCLE))
    bundled = bundled_files(f"{kind}.yaml", shared=True)
    if folder is not None and _may_extend(folder, target):
        base = read_document(folder / target, kind, depth + 1)
    elif target in bundled:
        base = read_document(bundled[target], kind, depth + 1)
    else:
        message = (
            f"{quote(target)} is neither a bundled study nor a YAML file that can be used here. "
            f"{suggest(target, bundled)}"
        )
        raise InputError(document.fault(["extends"], message, Code.UNKNOWN_NAME))
    return Document(document.name, merge(base.data, own), {**base.places, **document.places})


def _may_extend(folder: Path, target: str) -> bool:
    if not (target.endswith((".yaml", ".yml")) and target.isprintable()):
        return False
    limit = _CONFINED.get()
    return limit is None or (folder / target).resolve().is_relative_to(limit)


def merge(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, `null` removes a key, and any other value replaces the old one."""
    merged = dict(base)
    for key, value in changes.items():
        if value is None and key in merged:
            del merged[key]
        elif isinstance(value, dict) and isinstance(merged.get(key), dict):
            merged[key] = merge(merged[key], value)
        else:
            merged[key] = value
    return merged


class _Parser:
    def __init__(self, name: str) -> None:
        self.name = name
        self.places: dict[KeyPath, str] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.size = 0
        self.line = 1

    def parse(self, text: str) -> Document:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        framing = (yaml.StreamStartEvent, yaml.DocumentStartEvent, yaml.DocumentEndEvent)
        self.events = (event for event in yaml.parse(text, loader) if not isinstance(event, framing))
        try:
            first = self.next()
            if not isinstance(first, yaml.MappingStartEvent):
                raise self.error(
                    'The file must hold "key: value" lines, starting with "format: 1".', Code.SYNTAX
                )
            data = self.value(first, ())
            if not isinstance(self.next(), yaml.StreamEndEvent):
                raise self.error('A second document starts here. Remove the "---" line.', Code.SYNTAX)
        except yaml.MarkedYAMLError as error:
            self.line = error.problem_mark.line + 1 if error.problem_mark else self.line
            remedy = "Indent with spaces, close brackets, and put text with a colon in quotes."
            raise self.error(f"This is not valid YAML ({error.problem}). {remedy}", Code.SYNTAX) from None
        except (yaml.YAMLError, UnicodeError):
            raise self.error(
                "The file holds a control character. Remove it, or save as plain text.", Code.UNREADABLE_FILE
            ) from None
        return Document(self.name, data, self.places)

    def error(self, message: str, code: Code) -> InputError:
        return InputError(Fault(f"{self.name}:{self.line}", message, code))

    def next(self) -> Any:
        event = next(self.events)
        self.line = event.start_mark.line + 1 if event.start_mark else self.line
        return event

    def value(self, event: Any, path: KeyPath) -> Any:
        self.places.setdefault(path, f"{self.name}:{self.line}")
        if len(path) > MAX_DEPTH:
            raise self.error(
                f"Entries are nested more than {MAX_DEPTH} deep. "
                "Give the inner parts names, and refer to them by name.",
                Code.TOO_LARGE,
            )
        before = self.size
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(
                    f"*{event.anchor} refers to nothing above. Put text that starts with * in quotes.",
                    Code.UNKNOWN_NAME,
                )
            value, size = self.anchors[str(event.anchor)]
            self.grow(size)
            return self.copy(value, len(path))
        self.grow(1 + len(getattr(event, "value", "")) // 100)
        if event.tag is not None:
            raise self.error(
                f"The tag {quote(event.tag)} is not supported. Remove it, or put the text in quotes.",
                Code.UNSUPPORTED,
            )
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _plain(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := self.next(), yaml.SequenceEndEvent):
                value.append(self.value(item, (*path, len(value))))
        else:
            value = self.mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.size - before)
        return value

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        found: dict[str, Any] = {}
        while not isinstance(key := self.next(), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent) or key.value == "<<":
                raise self.error(
                    'A key must be plain text. To share entries, use "extends" or an alias.', Code.SYNTAX
                )
            if key.value in found:
                first = self.places[(*path, key.value)].rpartition(":")[2]
                raise self.error(
                    f"{quote(key.value)} is already given on line {first}. Remove or rename one.",
                    Code.DUPLICATE,
                )
            self.places[(*path, key.value)] = f"{self.name}:{self.line}"
            found[key.value] = self.value(self.next(), (*path, key.value))
        return found

    def copy(self, value: Any, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise self.error(
                f"Aliases nest entries more than {MAX_DEPTH} deep. Use fewer of them.", Code.TOO_LARGE
            )
        if isinstance(value, dict):
            return {key: self.copy(item, depth + 1) for key, item in value.items()}
        return [self.copy(item, depth + 1) for item in value] if isinstance(value, list) else value

    def grow(self, values: int) -> None:
        self.size += values
        if self.size > MAX_VALUES:
            raise self.error(
                f"With aliases written out, the file holds over {MAX_VALUES:,} values. Make it smaller.",
                Code.TOO_LARGE,
            )


def _plain(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)


class _Dumper(yaml.SafeDumper):
    """Quotes any text that `_plain` would read as something else."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if _plain(text) == text else '"')


_Dumper.add_representer(str, _Dumper.represent_text)


def _field_names(schema: dict[str, Any]) -> Iterator[str]:
    for part in [schema, *schema.get("$defs", {}).values()]:
        yield from part.get("properties", {})


def _explain(error: Mapping[str, Any], keys: list[str]) -> tuple[str, Code]:
    """Put one of pydantic's errors in words for people who don't program."""
    key = next((step for step in reversed(error["loc"]) if isinstance(step, str) and step != "[key]"), "")
    kind = error["type"]
    if kind == "missing":
        empty = "{key} is empty. Fill it in."
        return Message("{key} is missing. Add it.", editor=empty, workbook=empty, key=Key(key)), Code.MISSING
    entry = Entry(key)
    if kind == "extra_forbidden":
        hint = suggest(key, dict.fromkeys(name for name in keys if name != key))
        return Message(
            "{entry} is not a key that can be used here. {hint}", entry=entry, hint=hint
        ), Code.UNKNOWN_NAME
    if kind == "value_error":
        return message_of(error["ctx"]["error"]), Code.INVALID
    if kind in ("dict_type", "model_type"):
        message = Message(
            '{entry} needs "key: value" lines, indented below it.',
            workbook="{entry} needs pairs, such as first=1; second=2.",
            entry=entry,
        )
        return message, Code.WRONG_TYPE
    if kind in ("list_type", "tuple_type"):
        example = Message("[first, second]", workbook="first; second")
        return Message(
            "{entry} needs a list, such as {example}.", entry=entry, example=example
        ), Code.WRONG_TYPE
    given = "empty" if error["input"] is None else quote(error["input"])
    if kind not in _NEEDS:
        return Message("{entry} is {given}. {why}.", entry=entry, given=given, why=error["msg"]), Code.INVALID
    need, code = _NEEDS[kind]
    limits = {
        name: f"{value:.15g}" if isinstance(value, float) else value
        for name, value in error.get("ctx", {}).items()
    }
    return Message(
        "{entry} is {given}, but should {need}.", entry=entry, given=given, need=need.format_map(limits)
    ), code
