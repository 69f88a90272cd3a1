"""An analyst's own Open-PSA files, with new values put in and every other byte left as it was."""

import gzip
import math
import re
from collections import defaultdict
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

from elicit.errors import Code, Fault, InputError, counted, some
from elicit.outputs import write_file
from elicit.risk.analyses.inputs import Inputs, inputs_of, prepared
from elicit.risk.analyses.node_values import Values, has_value, own_value
from elicit.risk.analyses.sampling import Method, uncertain_inputs
from elicit.risk.engine.compiled import Model, build_model, compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.formats.open_psa.draft import Draft
from elicit.risk.formats.open_psa.elements import Element, text_of
from elicit.risk.formats.open_psa.expressing import check_method, clamped, deviate_of, number, tag
from elicit.risk.formats.open_psa.grammar import LITERALS
from elicit.risk.formats.open_psa.histograms import as_written
from elicit.risk.formats.open_psa.numbers import is_unset
from elicit.risk.formats.open_psa.reading import read_sources
from elicit.risk.formats.open_psa.sources import Sources, is_packed, unpacked
from elicit.risk.model.wording import OPEN_PSA

Changes = dict[Element, ElementTree.Element]
_ATTRIBUTE = rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')"""
_START_TAG = re.compile(rb"<[^\s/>]+(?:" + _ATTRIBUTE + rb")*\s*/?>")
_CODECS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def update_files(
    source: str | Path,
    out: str | Path,
    values: Values,
    method: Method | None,
    settings: Numbers,
) -> list[str]:
    check_method(method)
    sources, out = Sources(Path(source)), Path(out)
    document, draft = read_sources(sources)
    own = build_model(document, OPEN_PSA)
    model, values, settings = prepared(own, values, settings)
    inputs = inputs_of(model, values, settings)
    changed = {
        name: value
        for name, value in inputs.given.items()
        if not (has_value(model, name) and math.isclose(value, own_value(model, name), rel_tol=1e-13))
    }
    changes, notes = _changes(model, draft, inputs, changed, method)
    for name, state in model.house_events.items():
        if state != own.house_events[name]:
            changes[_origin(model, draft, name)] = tag("constant", value=str(state).lower())
    by_file: dict[str, Changes] = defaultdict(dict)
    for element, new in changes.items():
        by_file[element.file][element] = new
    contents = {name: _edited(sources.contents[name], name, edits) for name, edits in by_file.items()}
    _confirm(model, inputs.given, Sources(sources.path, contents))
    _write(sources, sources.contents | contents, out)
    return [f"{counted(len(changes), 'value')} changed, in {counted(len(contents), 'file')}.", *notes]


def _origin(model: Model, draft: Draft, name: str) -> Element:
    if name not in draft.origins:
        place = (model.nodes.get(name) or model.parameters.get(name) or model.gates[name]).place
        message = f"{name} has no definition of its own in the files, so its value cannot be written there."
        raise InputError(Fault(place, f"{message} Define it, or set what it follows from.", Code.UNSUPPORTED))
    return draft.origins[name]


def _changes(
    model: Model, draft: Draft, inputs: Inputs, changed: Mapping[str, float], method: Method | None
) -> tuple[Changes, list[str]]:
    """The new expression for each old one, and a sentence on each kind of thing that is lost."""
    groups = uncertain_inputs(model, inputs, method) if method and inputs.rows else []
    spreads = {member.name: (member, group) for group in groups for member in group}
    in_forks = {name for names in draft.rests.values() for name in names}
    changes: Changes = {}
    lost: dict[str, list[str]] = defaultdict(list)
    for name, value in changed.items():
        origin = _origin(model, draft, name)
        changes[origin] = number(value)
        if origin.tag not in LITERALS and not is_unset(origin):
            lost["The new value takes the place of an expression or a deviate"].append(name)
        if name in spreads:
            member, group = spreads[name]
            member = as_written(member, value)
            deviate = deviate_of(member.distribution)
            centred = math.isclose(member.distribution.mean() * member.factor, value, rel_tol=1e-9)
            if deviate is None or not centred or member.whole or name in in_forks:
                lost["Written as a plain value, since its distribution cannot be written there"].append(name)
                continue
            if member.factor != 1:
                deviate = tag("mul", number(member.factor), deviate)
            changes[origin] = clamped(deviate) if name in model.nodes and deviate.tag != "min" else deviate
            if len(group) > 1 or member.lean:
                lost["Drawn independently, since each has a deviate of its own"].append(name)
    for rest, names in draft.rests.items():
        if rest not in changes and not changed.keys().isdisjoint(names):
            others = compute(model, names, inputs.given)
            changes[rest] = number(float(f"{max(1 - math.fsum(others), 0):.15g}"))
    return changes, [f"{reason}: {some(names)}." for reason, names in lost.items()]


def _edited(stored: bytes, name: str, changes: Changes) -> bytes:
    content = unpacked(stored, name)
    text, declared = text_of(content, name)
    data = text.encode()
    for element in sorted(changes, key=lambda each: -each.start):
        start, end, new = _edit(data, element, changes[element])
        data = data[:start] + new + data[end:]
    for codec in filter(None, (*_CODECS, declared)):
        for mark in ("", "\ufeff"):
            if (mark + text).encode(codec, "replace") == content:
                content = (mark + data.decode()).encode(codec)
                return gzip.compress(content, mtime=0) if is_packed(stored) else content
    raise InputError(Fault(name, "The file's encoding cannot be kept. Save it as UTF-8.", Code.UNSUPPORTED))


def _edit(data: bytes, element: Element, new: ElementTree.Element) -> tuple[int, int, bytes]:
    """Where the bytes that change begin and end, and what takes their place."""
    opening = _START_TAG.match(data, element.start)
    assert opening is not None
    is_empty = opening[0].endswith(b"/>")
    written = ElementTree.tostring(new).replace(b" />", b"/>")
    if is_unset(element):
        if is_empty:
            return opening.end() - 2, opening.end(), b">" + written + f"</{element.tag}>".encode()
        return element.close, element.close, written
    if element.tag == new.tag and "value" in element.attributes:
        found = re.compile(_ATTRIBUTE).finditer(data, element.start, opening.end())
        start, end = next(each.span(2) for each in found if each[1] == b"value")
        return start + 1, end - 1, new.attrib["value"].encode()
    return element.start, opening.end() if is_empty else data.index(b">", element.close) + 1, written


def _confirm(model: Model, given: Mapping[str, float], new: Sources) -> None:
    """Read the new files, and refuse them unless each path of an event tree has the probability it should."""
    again = build_model(read_sources(new)[0], OPEN_PSA)
    if set(model.unset) - given.keys():
        return
    keys = [
        key
        for key in compiler_of(model).checks()
        if isinstance(key, tuple) and key[0] in ("branch", "factor")
    ]
    keys = [key for key in keys if key in compiler_of(again).steps]
    pairs = zip(keys, compute(model, keys, given), compute(again, keys, {}), strict=True)
    for (_, _, path), wanted, found in pairs:
        if not math.isclose(wanted, found, rel_tol=1e-9, abs_tol=1e-14):
            message = f"The value of {path} is written once and used in two ways, so it cannot be changed."
            raise InputError(Fault(str(new.path), f"{message} Give each use its own.", Code.CONFLICT))


def _write(sources: Sources, contents: dict[str, bytes], out: Path) -> None:
    if sources.zip:  # whatever else the zip holds goes along
        names = [name for name in sources.zip.namelist() if not name.endswith("/")]
        contents = sources.stored_all(names) | contents
    if out.suffix.lower() == ".zip":
        with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
            for name, content in contents.items():
                archive.writestr(name, content)
        files = {out: buffer.getvalue()}
    elif not out.name.lower().endswith((".xml", ".opsa", ".gz")):
        files = {out / name: content for name, content in contents.items()}
    elif len(contents) == 1:
        [(name, content)] = contents.items()
        if is_packed(content) != (out.suffix.lower() == ".gz"):
            content = unpacked(content, name) if is_packed(content) else gzip.compress(content, mtime=0)
        files = {out: content}
    else:
        message = f"The model is in {len(contents)} files. Name a folder, or a file that ends in .zip."
        raise InputError(Fault(str(out), message, Code.CONFLICT))
    own = {sources.path.resolve(), *((sources.folder / name).resolve() for name in sources.contents)}
    inside = sources.path.is_dir() and out.resolve().is_relative_to(sources.path.resolve())
    if (inside and out.suffix.lower() != ".zip") or any(path.resolve() in own for path in files):
        message = "This is the model itself, or a part of it. Choose another place."
        raise InputError(Fault(str(out), message, Code.CONFLICT))
    for path, content in files.items():
        write_file(path, content)
