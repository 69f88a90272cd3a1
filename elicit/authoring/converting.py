"""Writing a model in the format that a file's name asks for."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from pathlib import Path

from elicit import risk
from elicit.errors import Code, Fault, InputError
from elicit.outputs import write_file
from elicit.risk import Model, NodeValue
from elicit.risk.analyses.sampling import Method
from elicit.risk.formats.finding import is_open_psa
from elicit.risk.formats.open_psa.own_files import open_psa_files


class Conversion(Enum):
    OWN_FILES = auto()  # copies of the model's own Open-PSA files
    MERGED_FILES = auto()  # one new Open-PSA file in place of the model's several
    OPEN_PSA = auto()
    WORKBOOK = auto()
    YAML = auto()

    @property
    def takes_values(self) -> bool:
        return self not in (Conversion.WORKBOOK, Conversion.YAML)


def conversion_for(source: Path, out: Path, *, rewrite: bool = False) -> Conversion:
    """With `rewrite`, an Open-PSA model is written anew even if its own files could be copied."""
    suffix, has_own_files = out.suffix.lower(), is_open_psa(source) and not rewrite
    if suffix in (".xml", ".opsa"):
        if not has_own_files:
            return Conversion.OPEN_PSA
        return Conversion.OWN_FILES if len(open_psa_files(source)) == 1 else Conversion.MERGED_FILES
    if has_own_files and suffix in ("", ".zip", ".gz"):
        return Conversion.OWN_FILES
    if suffix not in (".xlsx", ".yaml", ".yml"):
        message = "The end of the file's name sets the format. End it in .xlsx, .xml or .yaml."
        raise InputError(Fault(str(out), message, Code.UNSUPPORTED))
    if out.resolve() == source.resolve():
        message = "This is the model itself, whose comments and layout would be lost. Choose another name."
        raise InputError(Fault(str(out), message, Code.CONFLICT))
    return Conversion.WORKBOOK if suffix == ".xlsx" else Conversion.YAML


def convert_model(
    conversion: Conversion,
    model: Model,
    source: Path,
    out: Path,
    rows: Sequence[NodeValue],
    settings: Mapping[str, float],
    method: Method,
) -> list[str]:
    """Write the model that was read from `source`, and return what its reader should know."""
    if conversion is Conversion.OWN_FILES:
        return risk.update_open_psa(source, out, rows, method=method, settings=settings)
    if conversion is Conversion.WORKBOOK:
        risk.write_workbook(model, out)
        return []
    if conversion is Conversion.YAML:
        write_file(out, model.text().encode())
        return []
    notes = risk.write_open_psa(model, out, rows, method=method, settings=settings)
    if conversion is Conversion.MERGED_FILES:
        notes.append(
            "The model's files were written anew as one. To get copies of them, name a folder or a .zip."
        )
    return notes
