"""Where the bundled studies and the migrations are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def data_folder(*parts: str) -> Path:
    packed = _PACKAGE / "_data"
    return (packed if packed.is_dir() else _PACKAGE.parent).joinpath(*parts)


def bundled_files(file_name: str, *, shared: bool = False) -> dict[str, Path]:
    """Each bundled study's file of this name, by the study's name.

    A folder that starts with `_` is not a study. It holds what several of them extend, and is listed only
    with `shared`.
    """
    return {
        path.parent.name: path
        for path in sorted(data_folder("questionnaires").glob(f"*/{file_name}"))
        if shared or not path.parent.name.startswith("_")
    }
