"""Opening a spreadsheet of any format. The format is recognised by the content, and not by the file's name."""

import io
import zipfile

from elicit.errors import Code, Fault, InputError
from elicit.inputs import MEGABYTE, too_large, unpack
from elicit.tables.cells import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, Budget, Sheet

_ZIP = b"PK"
_COMPOUND = b"\xd0\xcf\x11\xe0"  # an xls, and also an encrypted xlsx
_MAX_PARTS = 20_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP + b"\x03\x04", _ZIP + b"\x05\x06", _COMPOUND))


def encrypted(name: str) -> InputError:
    return InputError(
        Fault(
            name,
            "The file is encrypted. Ask for it to be saved again without a password.",
            Code.UNREADABLE_FILE,
        )
    )


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    if len(content) > MAX_FILE_BYTES:
        raise too_large(name, MAX_FILE_BYTES)
    try:
        return _read(content, name)
    except InputError:
        raise
    except Exception:  # a damaged file makes the parsers raise errors of nearly every class
        message = "This file is not a workbook, or it is damaged. Open it in a spreadsheet program and save it as xlsx."
        raise InputError(Fault(name, message, Code.UNREADABLE_FILE)) from None


def _read(content: bytes, name: str) -> list[Sheet]:
    if content.startswith(_COMPOUND):
        from elicit.tables.xls import read_xls

        if _ENCRYPTED in content or (sheets := read_xls(content, name)) is None:
            raise encrypted(name)
        return sheets
    if content.count(b"PK\x01\x02") > _MAX_PARTS:  # counted before the zip's directory is built
        raise Budget(name).refusal(f"{_MAX_PARTS:,} parts")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES // MEGABYTE} MB"
            message = (
                f"The file unpacks to more than the limit of {limit}. "
                "Remove pictures and sheets that are not needed."
            )
            raise InputError(Fault(name, message, Code.TOO_LARGE))
        if "mimetype" in archive.namelist():
            from elicit.tables.ods import read_ods

            if b"encryption-data" in unpack(archive, "META-INF/manifest.xml"):
                raise encrypted(name)
            return read_ods(archive, name)
        from elicit.tables.xlsx import read_xlsx

        return read_xlsx(archive, name)
