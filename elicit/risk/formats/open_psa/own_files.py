"""The ways to get an analyst's own Open-PSA files. The reader is loaded only when one is used."""

from pathlib import Path

from elicit.risk.analyses.node_values import Values
from elicit.risk.analyses.sampling import Method
from elicit.risk.engine.from_frames import Numbers


def open_psa_files(source: str | Path) -> dict[str, bytes]:
    """Every file of a model, as it is stored, by its path within the model's folder or zip."""
    from elicit.risk.formats.open_psa.sources import Sources

    return Sources(Path(source)).contents


def update_open_psa(
    source: str | Path,
    out: str | Path,
    values: Values = None,
    *,
    method: Method | None = None,
    settings: Numbers = None,
) -> list[str]:
    """Write a copy of an Open-PSA model's own files, in which only some values differ.

    Comments, order, layout, encoding and all else stay as they are, byte for byte. When the failure of a
    split fraction changes, its success changes with it.

    Parameters
    ----------
    source : str or Path
        The model: a file, or a folder or zip of files.
    out : str or Path
        A folder, a .zip or, for a model in one file, a file such as `new.xml`. It cannot be the model itself.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table. An input whose value is the same as before is left alone.
    method : {"confidence", "spread"}, optional
        If given, a new value is written as the deviate that `simulate` draws with this method, where
        Open-PSA has one with that mean. By default it is written as a plain number.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`.

    Returns
    -------
    list of str
        A sentence on how much was changed, and one on each kind of thing that the new files lack.

    Raises
    ------
    ElicitError
        If a name is unknown, a value is out of range, or a value has no place of its own in the files.

    References
    ----------
    docs/open-psa.md, section "Getting your own files back".

    Examples
    --------
    >>> from elicit import risk
    >>> _ = risk.write_open_psa(risk.load_model("starter"), "starter.xml")
    >>> risk.update_open_psa("starter.xml", "new.xml", {"pump-power_cut": 0.5})[0]
    '1 value changed, in 1 file.'
    """
    from elicit.risk.formats.open_psa.updating import update_files

    return update_files(source, out, values, method, settings)
