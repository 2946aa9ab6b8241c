"""The one place where a file's bytes become lines and numbers."""

import codecs
import gzip
import math
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from course_lib.formats.workbook import sheets_as_csv
from course_lib.installation import REINSTALL

MAX_BYTES = 200_000_000
NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)

Row = tuple[int, list[str]]  # a line's number, and its words


def is_number(word: str) -> bool:
    return NUMBER.fullmatch(word) is not None


class TextFile:
    """A file's lines, and errors that say where in it they arose."""

    def __init__(self, path: Path, sheet: str = "", text: str = "") -> None:
        """A workbook has no lines of its own, but has `sheets`, each a file with a `text`."""
        self.path, self.sheet = path, sheet
        self.sheets: list[TextFile] = []
        if not sheet and (data := self._read()).startswith(b"PK\x03\x04"):
            self.sheets = [TextFile(path, *found) for found in self._unpack(data).items()]
        elif not sheet and not (text := self._decode(data)).strip():
            raise self.error("the file is empty")
        self.lines = re.split(r"\r\n|\r|\n", unicodedata.normalize("NFC", text))

    @property
    def stem(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem

    def rows(self) -> Iterator[Row]:
        """The lines that have words, leaving out comments that start with #."""
        rows = ((line, text.partition("#")[0].split()) for line, text in enumerate(self.lines, 1))
        return (row for row in rows if row[1])

    def error(self, cause: str, line: int | None = None) -> ValueError:
        where = f"{self.path}, sheet {self.sheet!r}" if self.sheet else self.path
        return ValueError(f"{where}{f', line {line}' if line else ''}: {cause}")

    def number(self, word: str, line: int, meaning: str) -> float:
        try:
            value = float(word.replace("\N{MINUS SIGN}", "-").replace("_", "?"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            found = f"is {word!r:.40}, which is not a number" if word else "is missing"
            raise self.error(f"{meaning} {found}", line)
        return value

    def count(self, word: str, line: int, meaning: str) -> int:
        value = self.number(word, line, meaning)
        if value < 1 or value % 1:
            raise self.error(f"{meaning} must be a whole number from 1 up, not {word}", line)
        return int(value)

    def _read(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                zipped = file.peek(2).startswith(b"\x1f\x8b")
                data = (gzip.GzipFile(fileobj=file) if zipped else file).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise self.error(f"cannot be read: {error}") from error
        if len(data) > MAX_BYTES:
            raise self.error(f"holds more than the limit of {MAX_BYTES // 10**6} MB")
        return data

    def _unpack(self, data: bytes) -> dict[str, str]:
        try:
            return sheets_as_csv(data, MAX_BYTES)
        except ModuleNotFoundError as error:
            raise self.error(f"a workbook needs {error.name}. {REINSTALL}") from error
        except Exception as error:  # a damaged workbook can raise almost anything
            raise self.error(f"not text, nor a readable .xlsx workbook: {error}") from error

    def _decode(self, data: bytes) -> str:
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = data.decode("utf-16", errors="replace")
        else:
            text = data.decode("utf-8-sig", errors="replace")
            broken = text.count("\N{REPLACEMENT CHARACTER}")
            if 2 * broken > len(text) - len(text.encode("ascii", errors="ignore")):
                # Mostly not UTF-8. Western Windows is a guess, but can only misspell a name.
                text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        if "\0" in text:
            raise self.error("this is not text that can be read: save it as .xlsx, or in UTF-8")
        return text.rstrip("\x1a")
