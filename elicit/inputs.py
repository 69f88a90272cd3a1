"""Reading a user's file into bytes or text, within a limit."""

import codecs
import io
import os
import unicodedata
import zlib
from pathlib import Path
from typing import IO
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from elicit.database_files import refuse_as_input
from elicit.errors import Code, Fault, InputError

MEGABYTE = 1_000_000

_LZMA_MEMORY = 300 * MEGABYTE
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(name: str, limit: int) -> InputError:
    remedy = "Check that it is the right file, and remove pictures or anything else that was added."
    return InputError(
        Fault(name, f"The file is larger than the limit of {limit // MEGABYTE} MB. {remedy}", Code.TOO_LARGE)
    )


def is_pattern(name: str) -> bool:
    """Whether it holds a wildcard, and is not the name of a file as it stands."""
    return ("*" in name or "?" in name) and not os.path.lexists(name)


def read_bytes(path: Path, limit: int) -> bytes:
    content = read_start(path, limit + 1)
    if len(content) > limit:
        raise too_large(str(path), limit)
    return content


def read_start(path: Path, size: int) -> bytes:
    """The first bytes of a file. Every input is opened here, so that none can be a database's own file."""
    if is_pattern(str(path)):
        raise InputError(
            Fault(str(path), "No file matches this pattern. Check the name and folder.", Code.NO_FILE)
        )
    refuse_as_input(path)
    try:
        if path.is_dir():
            raise InputError(Fault(str(path), "This is a folder. Name a file.", Code.NO_FILE))
        with path.open("rb") as stream:
            return stream.read(size)
    except FileNotFoundError:
        raise InputError(
            Fault(str(path), "There is no such file. Check the name and folder.", Code.NO_FILE)
        ) from None
    except OSError as error:
        message = f"The file cannot be read ({error.strerror}). Close it in other programs and try again."
        raise InputError(Fault(str(path), message, Code.UNREADABLE_FILE)) from None


def open_zip(content: bytes) -> ZipFile:
    """A Mac writes names in UTF-8 without saying so, and keeps an accent apart from its letter."""
    try:
        archive = ZipFile(io.BytesIO(content), metadata_encoding="utf-8")
    except UnicodeDecodeError:
        archive = ZipFile(io.BytesIO(content))
    for entry in archive.infolist():
        entry.filename = unicodedata.normalize("NFC", entry.filename)
    archive.NameToInfo = {entry.filename: entry for entry in archive.infolist()}
    return archive


def find_file(name: str, *folders: Path) -> Path | None:
    """In the first folder that has it. An accent may be joined to its letter, or apart from it as on a Mac."""
    spellings = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
    return next(filter(Path.is_file, (folder / each for folder in folders for each in spellings)), None)


def open_member(archive: ZipFile, entry: ZipInfo) -> IO[bytes]:
    """Only the usual packing is opened. `ZipFile` unpacks the others with no limit, however little is read."""
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadZipFile("unusual packing")
    return archive.open(entry)


def unpack(archive: ZipFile, member: str | ZipInfo) -> bytes:
    """No more than the size that the zip declares. `ZipFile.read` unpacks a larger member before it objects."""
    entry = archive.getinfo(member) if isinstance(member, str) else member
    if entry.compress_type in (ZIP_BZIP2, ZIP_LZMA):
        return _unpack_unusual(archive, entry)
    with open_member(archive, entry) as stream:
        return stream.read(entry.file_size + 1)  # a read of 0 bytes skips the checksum


def _unpack_unusual(archive: ZipFile, entry: ZipInfo) -> bytes:
    """The packed bytes are read as they are, and given to an unpacker that stops at the declared size."""
    import bz2
    import lzma

    as_stored = ZipInfo(entry.orig_filename)
    as_stored.header_offset, as_stored.flag_bits = entry.header_offset, entry.flag_bits
    as_stored.file_size = as_stored.compress_size = entry.compress_size
    with archive.open(as_stored) as stream:
        packed = stream.read()
    if entry.compress_type == ZIP_BZIP2:
        content = bz2.BZ2Decompressor().decompress(packed, entry.file_size)
    else:  # a zip has a version before LZMA's five bytes of settings, and no size after them
        alone = packed[4:9] + b"\xff" * 8 + packed[9:]
        content = lzma.LZMADecompressor(lzma.FORMAT_ALONE, _LZMA_MEMORY).decompress(alone, entry.file_size)
    if zlib.crc32(content) != entry.CRC:
        raise BadZipFile("wrong checksum")
    return content


def decode(content: bytes, name: str, fallback: str | None = None) -> str:
    """Decode Unicode text in any of its usual forms. Other text needs `fallback`, a code page."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    line = 1
    for candidate in [encoding] if encoding else filter(None, ["utf-8", fallback]):
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
        else:
            if "\0" not in text:
                return text
    raise InputError(
        Fault(
            f"{name}:{line}",
            "This is not UTF-8 text. Save the file as UTF-8 and try again.",
            Code.UNREADABLE_FILE,
        )
    )
