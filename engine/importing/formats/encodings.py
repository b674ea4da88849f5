"""From the bytes of a text file to its text."""

import codecs
import re

from engine.importing.formats.refusal import Refusal
from engine.importing.vocabulary import vocabulary
from engine.model import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_LATIN = ["cp1250", "cp1252", "cp1254", "cp1257", "cp1258"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
_SAMPLE = 200_000
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding if that was a guess."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _unmarked_utf_16(content)
    guessed = ""
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or error.reason == "unexpected end of data":
            raise Refusal(Message("importing.file.damaged")) from error
        text, guessed = _decode_legacy(content)
    if text.endswith("\x00" * 64):  # what a write that was cut short leaves
        raise Refusal(Message("importing.file.damaged"))
    text = text.rstrip("\x00\x1a")
    if len(_BINARY.findall(text, 0, _SAMPLE)) > 2 + min(len(text), _SAMPLE) // 100:
        raise Refusal(Message("importing.file.wrong_kind"))
    return text, guessed


def _unmarked_utf_16(content: bytes) -> str | None:
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_legacy(content: bytes) -> tuple[str, str]:
    """A code page that gives the letters of a language we know comes first: statistics are poor on a few accents."""
    sample = b"\n".join(line for line in content[: 20 * _SAMPLE].splitlines() if not line.isascii())[:_SAMPLE]
    if _is_mostly_utf_8(sample):
        return _decode_mixed(content), "UTF-8 + Windows-1252"
    encoding = max(_WESTERN, key=lambda name: _share_of_known_letters(sample, name))
    is_latin = not _has_foreign_words(sample, encoding)
    if _share_of_known_letters(sample, encoding) < 0.9 or not is_latin:
        from charset_normalizer import from_bytes

        matches = list(from_bytes(sample, cp_isolation=_LATIN if is_latin else _OTHER_SCRIPTS))
        western = any("cp1252" in match.could_be_from_charset and match.chaos <= matches[0].chaos for match in matches)
        encoding = matches[0].encoding if matches and not western else "cp1252"
    return content.decode(encoding, "replace"), _WESTERN.get(encoding, encoding.replace("cp", "Windows-"))


def _is_mostly_utf_8(sample: bytes) -> bool:
    letters = re.findall(r"[^\x00-\x7f]", sample.decode("utf-8", "replace"))
    return letters.count("\ufffd") < len(letters) / 4 or _share_of_known_letters(sample, "utf-8") > 0.4


def _share_of_known_letters(sample: bytes, encoding: str) -> float:
    letters = re.findall(r"[^\x00-\x7f]", sample.decode(encoding, "replace").casefold())
    return sum(letter in vocabulary().letters for letter in letters) / len(letters) if letters else 1


def _has_foreign_words(sample: bytes, encoding: str) -> bool:
    return bool(re.search(r"[^\x00-\x7f]{4}", sample.decode(encoding, "replace")))


def _decode_mixed(content: bytes) -> str:
    """Lines from two systems, joined in one file."""
    text = content.decode("utf-8", "surrogateescape")
    return text.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})
