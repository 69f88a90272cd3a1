"""Reading a model from a file of any format."""

import math
from pathlib import Path

from elicit.errors import Code, ElicitError, InputError
from elicit.risk.engine.compiled import Model, build_model, with_left_out
from elicit.risk.formats.finding import Format, format_of, model_path
from elicit.risk.formats.left_out import from_comments
from elicit.risk.model.wording import OPEN_PSA, WORKBOOK, YAML
from elicit.yamlfile import parse_document, read_document


def load_model(source: str | Path, *, variant: str | None = None, mission_time: float | None = None) -> Model:
    """Read a risk model from a file, or a bundled one by its name.

    Parameters
    ----------
    source : str or Path
        A bundled name, a YAML file, a workbook (.xlsx or .ods), a folder that holds `model.yaml` or
        `model.xlsx`, or an Open-PSA model: a file (.xml, .opsa or .xml.gz), or a folder or zip of such files.
        A Galileo file is read if all its gates are static. A file's format is recognised by its content.
    variant : str, optional
        The name of one of the model's variants.
    mission_time : float, optional
        The mission time in hours. By default it is the model's own, or else 8,760.

    Returns
    -------
    Model
        The model, checked and ready to evaluate.

    Raises
    ------
    InputError
        If the file is missing or has a fault. The message is in the terms of the file's format.

    References
    ----------
    docs/model-format.md defines the YAML format, and docs/model-workbook.md the workbook. For XML, see the
    Open-PSA Model Exchange Format, https://open-psa.github.io/mef.

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.load_model("starter")
    >>> model.top_events
    ('gate@day', 'gate@night', 'pump')
    >>> model.nodes["pump.power_cut"].probability
    0.2
    """
    path = model_path(source)
    if mission_time is not None and not 0 <= mission_time < math.inf:
        raise ElicitError(
            f"The mission time is {mission_time:g}. Give a number of hours, 0 or more.",
            code=Code.OUT_OF_RANGE,
        )
    try:
        return _read(path, variant, mission_time)
    except InputError:
        from elicit.risk.formats.other_formats import refuse_other_format

        refuse_other_format(path)
        raise


def _read(path: Path, variant: str | None, mission_time: float | None) -> Model:
    found = format_of(path)
    if found is Format.GALILEO:
        from elicit.risk.formats.galileo import read_galileo

        return build_model(read_galileo(path), YAML, variant, mission_time)
    if found is Format.OPEN_PSA:
        from elicit.risk.formats.open_psa.reading import read_open_psa

        return build_model(read_open_psa(path, mission_time), OPEN_PSA, variant, mission_time)
    if found is Format.WORKBOOK:
        from elicit.risk.formats.workbook.reading import read_workbook_file

        document, left_out = read_workbook_file(path)
        return with_left_out(build_model(document, WORKBOOK, variant, mission_time), left_out)
    return build_model(read_document(path, "model"), YAML, variant, mission_time)


def parse_model(text: str, name: str = "model.yaml", *, variant: str | None = None) -> Model:
    """Read a risk model from YAML text.

    Parameters
    ----------
    text : str
        The content of a model file. It can extend only a bundled model.
    name : str, default "model.yaml"
        What the text is called in error messages.
    variant : str, optional
        The name of one of the model's variants.

    Returns
    -------
    Model
        The model, checked and ready to evaluate.

    Raises
    ------
    InputError
        If the text has a fault.

    References
    ----------
    docs/model-format.md defines the format.

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.parse_model('''
    ... format: 1
    ... fault_trees:
    ...   pump: {top: {or: [motor, seal]}, nodes: {motor: 0.2, seal: 0.1}}
    ... ''')
    >>> round(risk.evaluate(model).top_events["pump"], 3)
    0.28
    """
    model = build_model(parse_document(text, name, "model"), YAML, variant)
    return with_left_out(model, left_out) if (left_out := from_comments(text)) else model
