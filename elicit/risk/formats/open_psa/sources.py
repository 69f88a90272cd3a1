"""The files of an Open-PSA model: one file, a folder or a zip, with gzip and XInclude.

A model can include only files of its own folder or zip. Nothing is ever fetched from an address.
"""

import gzip
import os
import posixpath
import re
import zlib
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote
from zipfile import BadZipFile, ZipFile

from elicit.errors import Code, Fault, InputError, quote, some
from elicit.inputs import MEGABYTE, open_zip, read_bytes, too_large, unpack
from elicit.risk.formats.open_psa.elements import MAX_ELEMENTS, Element, Parser, too_many

MAX_BYTES = 20 * MEGABYTE
MAX_TOTAL_BYTES = 100 * MEGABYTE
MAX_FILES = 2_000
MAX_INCLUDE_DEPTH = 20
ROOTS = ("opsa-mef", "open-psa")
SUFFIXES = (".xml", ".opsa", ".xml.gz", ".opsa.gz")
_GZIP = b"\x1f\x8b"


def is_packed(content: bytes) -> bool:
    return content.startswith(_GZIP)


def unpacked(content: bytes, name: str) -> bytes:
    if not is_packed(content):
        return content
    try:
        with gzip.open(BytesIO(content)) as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        message = "The gzip file is damaged. Pack the model again."
        raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None
    if len(content) > MAX_BYTES:
        raise too_large(name, MAX_BYTES)
    return content


def _is_model_file(name: str) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
    return name.lower().endswith(SUFFIXES) and not hidden


class Sources:
    """`roots` holds the outermost element of each file that is a model, with what it includes put in.

    `contents` holds every file that was read, as it is stored, by its name within the folder or zip.
    """

    def __init__(self, path: Path, replaced: dict[str, bytes] | None = None) -> None:
        self.path = path
        self.contents: dict[str, bytes] = dict(replaced or {})
        self.notes: list[str] = []
        self._bytes = self._elements = 0
        self._parsed: dict[str, tuple[Parser, Element]] = {}
        self.zip: ZipFile | None = None
        self.is_single = not path.is_dir() and path.suffix.lower() != ".zip"
        self.folder = path.parent if self.is_single else path
        names = [path.name] if self.is_single else self._listed()
        self._parsed = {name: self._parse(name) for name in names}
        included = {
            self._target(include) for parser, _ in self._parsed.values() for _, include in parser.includes
        }
        mains = [name for name in names if name not in included] or names
        self.roots = [root for name in mains if (root := self._root(name))]
        if not self.roots:
            message = "This is not an Open-PSA model. Its outermost element must be <opsa-mef> or <open-psa>."
            if not self.is_single:
                message = "There is no model here. Add Open-PSA .xml files, or name the model's own file."
            raise InputError(
                Fault(str(path), message, Code.UNREADABLE_FILE if self.is_single else Code.NO_FILE)
            )
        used = {root.file for root in self.roots}
        if others := [name for name in mains if name not in used]:
            self.notes.append(f"These files hold no Open-PSA model, and are left out: {some(others)}.")

    def shown(self, name: str) -> str:
        return str(self.folder / name)

    def _listed(self) -> list[str]:
        if self.path.is_dir():
            names: list[str] = []
            for folder, folders, files in os.walk(self.path):
                folders[:] = [each for each in folders if not each.startswith(".")]
                found = (Path(folder, each).relative_to(self.path).as_posix() for each in files)
                names += filter(_is_model_file, found)
                if len(names) > MAX_FILES:
                    break
        else:
            try:
                self.zip = open_zip(read_bytes(self.path, MAX_TOTAL_BYTES))
            except (BadZipFile, ValueError, NotImplementedError):
                raise self._damaged() from None
            members = self.zip.namelist()
            for name in members:
                if name.startswith("/") or ".." in re.split(r"[/\\]", name) or ":" in name:
                    message = f"The zip holds {quote(name)}, whose path leads outside the zip. Pack the model again."
                    raise InputError(Fault(str(self.path), message, Code.NOT_ALLOWED))
            if len(set(members)) < len(members):
                message = "The zip holds two files with the same name. Pack the model again."
                raise InputError(Fault(str(self.path), message, Code.DUPLICATE))
            names = list(filter(_is_model_file, members))
        if len(names) > MAX_FILES:
            message = f"There are over {MAX_FILES:,} XML files here. Name the model's own folder."
            raise InputError(Fault(str(self.path), message, Code.TOO_LARGE))
        return sorted(names)

    def _damaged(self) -> InputError:
        message = "The zip is damaged, or has a password. Pack the model again, with no password."
        return InputError(Fault(str(self.path), message, Code.UNREADABLE_FILE))

    def stored(self, name: str) -> bytes:
        """A file of the folder or zip, as it is stored."""
        if name in self.contents:
            return self.contents[name]
        if self.zip is None:
            file = self.folder / name
            if file != self.path and not Path(os.path.realpath(file)).is_relative_to(self.folder.resolve()):
                message = "This is a link to a file outside the model's folder. Put the file itself there."
                raise InputError(Fault(self.shown(name), message, Code.NOT_ALLOWED))
            return read_bytes(file, MAX_BYTES)
        if self.zip.getinfo(name).file_size > MAX_BYTES:
            raise too_large(self.shown(name), MAX_BYTES)
        try:
            return unpack(self.zip, name)
        except (BadZipFile, RuntimeError, OSError, EOFError, ValueError, zlib.error):
            raise self._damaged() from None

    def stored_all(self, names: list[str]) -> dict[str, bytes]:
        if self.zip and sum(self.zip.getinfo(name).file_size for name in names) > MAX_TOTAL_BYTES:
            raise too_large(str(self.path), MAX_TOTAL_BYTES)
        return {name: self.stored(name) for name in names}

    def _parse(self, name: str) -> tuple[Parser, Element]:
        if name in self._parsed:
            return self._parsed.pop(name)
        self.contents[name] = self.stored(name)
        content = unpacked(self.contents[name], self.shown(name))
        self._bytes += len(content)
        if self._bytes > MAX_TOTAL_BYTES:
            raise too_large(str(self.path), MAX_TOTAL_BYTES)
        parser = Parser(name, self.shown(name))
        holder = parser.parse(content)
        self._elements += parser.count
        if self._elements > MAX_ELEMENTS:
            raise too_many(holder)
        return parser, holder

    def _root(self, name: str) -> Element | None:
        outermost = self._parsed[name][1].children[0]
        if outermost.tag in ROOTS:
            return self._expanded(name, ()).children[0]
        if not self.is_single and outermost.tag.startswith(("define-", "model-data")):
            message = "This is a part of a model, and no file includes it. Put it inside <opsa-mef>."
            raise outermost.error(message, Code.UNREADABLE_FILE)
        return None

    def _target(self, include: Element) -> str:
        address = include.get("file" if "file" in include.attributes else "href")
        path = unquote(address).replace("\\", "/")
        name = posixpath.normpath(posixpath.join(posixpath.dirname(include.file), path))
        if ":" in path or not path.isprintable() or name.startswith("/") or name.split("/")[0] == "..":
            message = f"{quote(address)} lies outside the model's own folder or zip, so it is not included."
            raise include.error(f"{message} Put the file there, and name it by its path.", Code.NOT_ALLOWED)
        return name

    def _expanded(self, name: str, through: tuple[str, ...]) -> Element:
        parser, holder = self._parse(name)
        if parser.stray_text:
            raise parser.stray_text
        found = {include: self._included(include, (*through, name)) for _, include in parser.includes}
        for parent in {parent for parent, _ in parser.includes}:
            parent.children = [each for child in parent.children for each in found.get(child, [child])]
        return holder

    def _included(self, include: Element, through: tuple[str, ...]) -> list[Element]:
        name = self._target(include)
        for key, value in include.attributes.items():
            known = key in ("href", "file", "xpointer") or key.startswith("xmlns")
            if not known and (key, value) != ("parse", "xml"):
                raise include.unsupported(f"Remove its attribute {quote(key)}.")
        for child in include.children:
            if child.tag.rpartition(":")[2] != "fallback":  # which is never needed: a missing file is refused
                raise child.unsupported("Move it out of the include.")
        if name in through or len(through) > MAX_INCLUDE_DEPTH:
            message = (
                f"Files include each other in a circle, or over {MAX_INCLUDE_DEPTH} deep. Remove this one."
            )
            raise include.error(message, Code.CYCLE)
        if not (name in self.zip.NameToInfo if self.zip else os.path.isfile(self.folder / name)):  # noqa: PTH113
            raise include.error(f"The included file {quote(name)} is missing. Add it.", Code.NO_FILE)
        found = [self._expanded(name, through)]
        pointer = re.fullmatch(
            r"xpointer\(((?:/(?:\*|[\w-]+))+)\)", include.attributes.get("xpointer", "xpointer(/*)")
        )
        for step in pointer[1].split("/")[1:] if pointer else ():
            found = [child for each in found for child in each.children if step in ("*", child.tag)]
        if not (pointer and found):
            raise include.unsupported(
                'Give an "xpointer" like xpointer(/opsa-mef/*) that finds something, or none.'
            )
        # If a whole model is included, its definitions are put in its place. The title is that of the model which
        # includes it.
        return [
            part
            for each in found
            for part in (each.children if each.tag in ROOTS else [each])
            if not (each.tag in ROOTS and part.tag == "label")
        ]
