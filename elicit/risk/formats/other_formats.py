"""Naming the formats that elicit knows, but cannot read."""

import os
import re
from pathlib import Path

from elicit.errors import Code, Fault, InputError
from elicit.inputs import read_start
from elicit.risk.formats.finding import LOOKED_AT, as_ascii, by_content

_OTHER_FORMATS = {
    "a PDF": rb"\A%PDF",
    "a Word document": rb"(?s)\APK\x03\x04.*word/document",
    "an Access database, in which some risk tools keep a project": rb"\A.{0,4}Standard (?:Jet|ACE) DB",
    "a Bayesian network from GeNIe": rb"<smile\b",
    "a Bayesian network in the format BIF": rb"<BIF\b|^network [^{\n]*\{",
    "a Bayesian network from Netica": rb"~->\[DNET",
    "a Bayesian network from Hugin": rb"^potential *\(",
    "a Petri net in the format PNML": rb"<pnml\b",
    "a model in the format XMI": rb"\bxmi:version=",
    "a drawing from draw.io": rb"<mxfile\b",
    "a graph in the format GraphML": rb"<graphml\b",
    "a graph in the format DOT": rb"^(?:strict )?digraph\b[^{\n]*\s*\{",
    "a fault tree in the JSON format of Storm": rb'"toplevel" *:',
    "a model in the format JANI": rb'"jani-version" *:',
    "a model for PRISM": rb"^endmodule\b",
    "a model in AltaRica": rb"^\s*(?:edon|transition)\s*;?$",
    "a model in the format S2ML+SBE of XFTA": rb"^\s*basic-event [\w.]+ *=",
    "a fault tree in the shorthand of Aralia and SCRAM": rb"^[\w-]+ *:= *[(@~]",
    "a fault tree in the format FTAP, as CAFTA exports it": rb"^ENDTREE\b",
    "a fault tree from SAPHIRE, in the format MAR-D": rb"^\^EOS\b|^[\w-]+, *[\w-]+ *=\s*\n[\w-]+ +(?:AND|OR) ",
}


def refuse_other_format(path: Path) -> None:
    """For a file that could not be read: name its format, if it has a known one that elicit does not read."""
    start = as_ascii(read_start(path, LOOKED_AT)) if os.path.isfile(path) else b""  # noqa: PTH113
    if by_content(start) or path.suffix.lower() == ".zip":
        return
    for name, sign in _OTHER_FORMATS.items():
        if re.search(sign, start, re.MULTILINE):
            message = (
                f"This looks like {name}, which elicit cannot read. Export the model as Open-PSA or as a "
                "static Galileo file, or enter it in a workbook."
            )
            raise InputError(Fault(str(path), message, Code.UNSUPPORTED)) from None
