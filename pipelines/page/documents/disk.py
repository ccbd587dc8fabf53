"""A design file's bytes: its encoding and line ends are kept, and it is written whole or not at all."""

import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Self

from ....design.encodings import decode_legacy
from ....design.reading.design_file import parsed
from ....design.reading.text import text_of, unicode_encoding
from ....outputs.files.workspace import write_through
from .statements import lines_of


@dataclass(frozen=True)
class Layout:
    """A design file as its user wrote it: its bytes, and the text that they are read as."""

    raw: bytes
    text: str
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, raw: bytes, path: Path) -> Self:
        """Refuses whatever is not a design file."""
        file = parsed(path.name, path, *text_of(raw, path))
        assert file.schema  # refuses an unknown machine
        return cls(raw, file.text, file.warnings)

    def encoded(self, text: str) -> bytes:
        """Each line that is unchanged keeps its bytes. A letter that the file's code page lacks makes it UTF-8."""
        if text == self.text:
            return self.raw
        try:
            written = self.raw.decode(encoding := unicode_encoding(self.raw))
        except UnicodeDecodeError:
            written, encoding = decode_legacy(self.raw)
        mark = "\ufeff" * written.startswith("\ufeff")
        text = mark + _with_lines_as_written(text, self.text, lines_of(written.removeprefix(mark)))
        with suppress(UnicodeEncodeError):
            return text.encode(encoding)
        return text.encode(errors="replace")


def _with_lines_as_written(text: str, old: str, written: list[str]) -> str:
    ends = [line[len(line.rstrip("\r\n")) :] for line in written]
    usual_end = max(filter(None, ends), key=ends.count, default="\n")
    new, lines = lines_of(text), []
    for kind, first, last, new_first, new_last in SequenceMatcher(None, lines_of(old), new, False).get_opcodes():
        if kind == "equal":
            lines += written[first:last]
        else:
            end = (ends[first] if first < last else "") or usual_end
            lines += [line.replace("\n", end) for line in new[new_first:new_last]]
    return "".join(lines)


def write_whole(path: Path, content: bytes) -> None:
    """A file from a temporary folder would be for its owner alone on Windows."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    new = path.with_name(f".liftwright-{os.urandom(4).hex()}")
    try:
        new.write_bytes(content)
        write_through(new)
        if path.exists():
            shutil.copymode(path, new)
        os.replace(new, path)
    except OSError as error:
        error.filename = str(path)
        raise
    finally:
        new.unlink(missing_ok=True)
