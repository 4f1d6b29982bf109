"""From bytes to text, however the file was saved."""

import codecs
import re
import unicodedata
from itertools import islice

from charset_normalizer import from_bytes

from solver_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_EVERYDAY = {  # the first bytes of each code page's kana, hangul, punctuation and commoner ideographs
    "cp932": {*range(0x81, 0x84), *range(0x88, 0x99)},
    "cp949": {0xA1, 0xA3, *range(0xB0, 0xC9)},
    "gb18030": {0xA1, 0xA3, *range(0xB0, 0xD8)},
    "euc_jp": {0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)},
    "cp950": set(range(0xA1, 0xC7)),
}


def decode(data: bytes, source: str, notes: list[str], encoding: str | None = None) -> str:
    """Text with "\\n" line ends and composed accents.

    A byte-order mark wins, then valid UTF-8, then `encoding`. Failing those the code page is a guess,
    and a line in `notes` says so.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(f"{source} is damaged: it is not valid {marked}. Save it again.") from error
        text = _legacy(data.removeprefix(codecs.BOM_UTF8), source, notes, encoding)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{source} is not a text file. Save it as CSV.")
    text = re.sub("\r+\n|\r", "\n", text.replace("\ufeff", "").replace("\u200b", ""))
    return unicodedata.normalize("NFC", text)


def _unmarked_utf16(data: bytes) -> str | None:
    even = data[0:400:2].count(0)
    odd = data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes, source: str, notes: list[str], encoding: str | None) -> str:
    if encoding:
        try:
            return data.decode(encoding)
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{source} cannot be read as '{encoding}': {error}.") from error
    mostly = data.decode("utf-8", "replace")
    if 2 * (strays := mostly.count("\ufffd")) < len(re.findall("[^\x00-\x7f]", mostly)) - strays:
        notes.append(f"{source} is UTF-8 but for {strays:,} damaged characters, which now read \ufffd.")
        return mostly
    name = _east_asian(data) or _alphabetic(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError:
        name = "latin-1"
        text = data.decode("latin-1")
    notes.append(f"{source} is not UTF-8 and was read as {name}. If names look wrong, save it as UTF-8.")
    return text


def _east_asian(data: bytes) -> str | None:
    """The code page in which the text is words of everyday characters. A few names are enough to tell."""
    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 2000))
    for name, everyday in _EVERYDAY.items():
        try:
            words = re.findall("[^\x00-\x7f]+", sample.decode(name))
            codes = [character.encode(name) for word in words if len(word) > 1 for character in word]
        except UnicodeError:
            continue
        if name in ("cp949", "gb18030"):  # their everyday characters have two high bytes
            codes = [code for code in codes if code[-1] > 0xA0]
        if sum(code[0] in everyday for code in codes) > 0.85 * sum(map(len, words)) and len(codes) > 1:
            return name
    return None


def _alphabetic(data: bytes) -> str:
    # Western European text has accents here and there; other scripts have long runs of high bytes.
    runs = re.findall(rb"[\x80-\xff]+", data)[:5000]
    guess = from_bytes(data, cp_isolation=_OTHER_SCRIPTS).best() if sum(map(len, runs)) > 2.5 * len(runs) else None
    name = guess.encoding if guess else "cp1252"
    words = (re.fullmatch(rb"[\xc0-\xdf]?[\xe0-\xff]+", run) for run in runs)
    if name in _OTHER_SCRIPTS[-4:] and all(words):  # a few Cyrillic words can pass for East Asian text
        name = "cp1251"
    return name
