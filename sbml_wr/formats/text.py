"""Bytes as people save them, turned into text."""

import codecs
import re

from sbml_wr.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x1f]")


def decode(data: bytes) -> str:
    """Decode by byte-order mark, else as UTF-8, else as declared, else as Western European.

    UTF-8 goes before the declaration, which editors leave as it was. The last guess is harmless:
    in no format that we read can a letter outside ASCII change the dynamics unnoticed.
    """
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
        if control := _CONTROL.search(text, 0, 4096):
            line = text.count("\n", 0, control.start()) + 1
            raise InputError(
                f"This is no plain text: line {line} has the control character {control[0]!r}."
            )
        if not text.strip():
            raise InputError("The file is empty.")
        return text
    raise InputError("The file is cut off or damaged: it is not text in the encoding it starts in.")


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    head = data[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) > 0:
            return [encoding]
    declared = _DECLARED.match(head)
    named = [declared[1].decode()] if declared and b"16" not in declared[1] else []
    return ["utf-8", *named, "cp1252", "latin-1"]
