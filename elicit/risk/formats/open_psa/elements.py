"""XML elements that know their line and their bytes, read within limits and with entities refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from elicit.errors import Code, Fault, InputError, quote
from elicit.inputs import decode

MAX_DEPTH = 100
MAX_ELEMENTS = 300_000
INCLUDE = "include"
_XINCLUDE = ("http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude")


@dataclass(slots=True, eq=False)
class Element:
    """Once the grammar is checked, the label and the attributes are in `label` and `notes`, not in `children`.

    `start` and `close` are where its two tags begin, in the UTF-8 text of the file called `file`.
    """

    tag: str
    attributes: dict[str, str]
    place: str
    children: "list[Element]" = field(default_factory=list)
    label: str = ""
    notes: dict[str, str] = field(default_factory=dict)
    file: str = ""
    start: int = 0
    close: int = 0

    def error(self, message: str, code: Code) -> InputError:
        return InputError(Fault(self.place, message, code))

    def unsupported(
        self, remedy: str = "Remove it, or write it out with gates and basic events."
    ) -> InputError:
        return self.error(f"<{self.tag[:60]}> is not supported here. {remedy}", Code.UNSUPPORTED)

    def get(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.error(f"<{self.tag}> needs the attribute {quote(attribute)}. Add it.", Code.MISSING)
        return self.attributes[attribute]

    def only_child(self) -> "Element":
        if len(self.children) != 1:
            name = f" {quote(self.attributes['name'])}" if "name" in self.attributes else ""
            code = Code.AMBIGUOUS if self.children else Code.MISSING
            raise self.error(
                f"<{self.tag}>{name} needs one value or formula inside it. Give it just one.", code
            )
        return self.children[0]

    def walk(self) -> "Iterator[Element]":
        """This element and all that are inside it."""
        waiting = [self]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]


def text_of(content: bytes, name: str) -> tuple[str, str | None]:
    """The text of a file, and the encoding that it declares."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", content)
    declared = found[1].decode() if found else None
    try:
        return decode(content, name, declared), declared
    except LookupError:
        raise InputError(
            Fault(f"{name}:1", "The encoding is unknown. Save the file as UTF-8.", Code.UNREADABLE_FILE)
        ) from None


class Parser:
    """Reads one file. `name` is what messages call it. `includes` holds each include with its parent."""

    def __init__(self, file: str, name: str) -> None:
        self.file, self.name = file, name
        self.count = 0
        self.includes: list[tuple[Element, Element]] = []
        self.stray_text: InputError | None = None
        self._open = [Element("", {}, name)]
        self._expat = expat.ParserCreate("utf-8")

    def parse(self, content: bytes) -> Element:
        """An element with no tag, whose child is the outermost element of the file."""
        # The text is decoded first, so its declaration no longer holds. Blanks keep every position.
        data = re.sub(
            rb"\A\s*<\?xml[^>]*\?>",
            lambda found: re.sub(rb"[^\r\n]", b" ", found[0]),
            text_of(content, self.name)[0].encode(),
        )
        parser = self._expat
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        try:
            parser.Parse(data, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            message = f"This is not valid XML ({reason}). Check that each tag and quote is closed."
            raise InputError(Fault(f"{self.name}:{error.lineno}", message, Code.SYNTAX)) from None
        return self._open[0]

    def _place(self) -> str:
        return f"{self.name}:{self._expat.CurrentLineNumber}"

    def _entity(self, *_: object) -> None:
        message = "XML entities and outside references are not accepted. Remove the <!DOCTYPE> part."
        raise InputError(Fault(self._place(), message, Code.UNSUPPORTED))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        attributes = {key: value.strip() for key, value in attributes.items()}
        element = Element(tag, attributes, self._place(), file=self.file, start=self._expat.CurrentByteIndex)
        parent = self._open[-1]
        parent.children.append(element)
        self._open.append(element)
        self.count += 1
        if len(self._open) > MAX_DEPTH:
            raise too_deep(element)
        if self.count > MAX_ELEMENTS:
            raise too_many(element)
        if tag.endswith(INCLUDE):
            prefix, _, word = tag.rpartition(":")
            spaces = {each.attributes.get(f"xmlns:{prefix}") for each in self._open}
            if word == INCLUDE and (not prefix or not spaces.isdisjoint(_XINCLUDE)):
                self.includes.append((parent, element))

    def _end(self, _: str) -> None:
        self._open.pop().close = self._expat.CurrentByteIndex

    def _text(self, content: str) -> None:
        element = self._open[-1]
        if element.tag == "label":
            element.label += content
        elif not content.isspace() and self.stray_text is None:
            message = f"The text {quote(content.strip())} has no meaning here. Remove it."
            self.stray_text = element.error(message, Code.SYNTAX)


def too_deep(element: Element) -> InputError:
    return element.error(
        f"Elements are nested more than {MAX_DEPTH} deep. Move the inner parts into definitions of their own.",
        Code.TOO_LARGE,
    )


def too_many(element: Element) -> InputError:
    return element.error(f"The model has more than {MAX_ELEMENTS:,} elements. Split it.", Code.TOO_LARGE)
