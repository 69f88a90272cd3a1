"""Writing a file wholly or not at all."""

import hashlib
import os
import secrets
from contextlib import suppress
from pathlib import Path

from elicit.database_files import refuse_as_output
from elicit.errors import Code, Fault, InputError


def _mark(path: Path) -> str:
    """The name itself may leave no room for more."""
    return hashlib.sha256(os.fsencode(path.name)).hexdigest()[:8]


def unfinished_name(path: Path) -> Path:
    """Where a file is written until it is whole."""
    return path.parent / f".{_mark(path)}-{secrets.token_hex(6)}.partial"


def unfinished_files(path: Path) -> list[Path]:
    """What a program has left that was killed while it wrote this file. A database has a journal beside it."""
    try:
        return sorted(path.parent.glob(f".{_mark(path)}-*.partial*"))
    except OSError:
        return []


def write_file(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write `content`, making the folder. A failure leaves any earlier file as it was."""
    refuse_as_output(path)
    partial = unfinished_name(path)
    mode = 0o600 if private else 0o666
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(content)
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        remedy = "Close it in other programs, or choose another place."
        raise InputError(
            Fault(str(path), f"The file cannot be written ({error.strerror}). {remedy}", Code.CANNOT_WRITE)
        ) from None
