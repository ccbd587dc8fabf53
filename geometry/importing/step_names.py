"""The names of a STEP file's parts, whatever their letters.

The kernel reads UTF-8 and the standard's escapes. It garbles other bytes, and an escape that a line break cuts.
"""

import re
import tempfile
from pathlib import Path

import cadquery as cq

from ...design.encodings import decode_legacy, guess_warning
from ..kernel import named_shapes

_BREAK_IN_AN_ENTITY = re.compile(rb"(?<![;\r])(?:\r\n|\r|\n)")
_ESCAPED_WINDOWS_BYTE = re.compile(rb"\\X\\([89][0-9A-Fa-f])")  # Latin-1 has no letters there
_REMEDY = "export it with Unicode names or plain ASCII ones, or refer to the solids by their numbers"


def names_in(path: Path, content: bytes) -> tuple[list[tuple[str, cq.Shape]], list[str]]:
    """Each name with its shape, and a warning if the letters of any had to be guessed."""
    if content.isascii() and b"\\" not in content:
        return named_shapes(path), []
    text, guessed, code_page = _as_unicode(content)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "names.step")).write_bytes(text.encode())
        labels = named_shapes(copy)
    unsure = [name for name, _ in labels if not guessed.isdisjoint(name)]
    return labels, [guess_warning(path.name, code_page, unsure, _REMEDY)] if unsure else []


def _as_unicode(content: bytes) -> tuple[str, set[str], str]:
    """The text, its guessed letters and their code page. One entity may be in UTF-8 and the header, say, in another."""
    content = _BREAK_IN_AN_ENTITY.sub(b"", content)
    content = _ESCAPED_WINDOWS_BYTE.sub(lambda escape: bytes.fromhex(escape[1].decode()), content)
    lines, guessed, code_page = [], set[str](), ""
    for raw in content.splitlines():
        try:
            line = _without_double_encoding(raw.decode())
        except UnicodeDecodeError:
            line, code_page = decode_legacy(raw)
            guessed.update(letter for letter in line if not letter.isascii())
        lines.append(line)
    return "\n".join(lines), guessed, code_page


def _without_double_encoding(line: str) -> str:
    """CadQuery writes each byte of a name's UTF-8 as a letter of its own. No real name has such runs of letters."""
    try:
        return line.encode("latin-1").decode()
    except UnicodeError:
        return line
