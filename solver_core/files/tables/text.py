"""From bytes to text, however the file was saved."""

import codecs
import re
import unicodedata
from itertools import islice

from charset_normalizer import from_bytes

from solver_core.errors import InputError
from solver_core.notices import Notice

SAMPLE_BYTES = 400  # by which UTF-16 is known
SAMPLE_LINES = 2000  # by which an East Asian code page is known
SAMPLE_RUNS = 5000
EVERYDAY_SHARE = 0.85  # of the characters, for a code page to be the right one
LONG_RUN = 2.5  # bytes

_BYTE_ORDER_MARKS = (  # UTF-32's starts as UTF-16's does, and so comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950"]
_CYRILLIC_WORD = rb"[\xc0-\xdf]?[\xe0-\xff]+"  # in cp1251: perhaps a capital, and then small letters
_EVERYDAY = {  # the first bytes of each code page's kana, hangul, punctuation and commoner ideographs
    "cp932": {*range(0x81, 0x84), *range(0x88, 0x99)},
    "cp949": {0xA1, 0xA3, *range(0xB0, 0xC9)},
    "gb18030": {0xA1, 0xA3, *range(0xB0, 0xD8)},
    "euc_jp": {0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)},
    "cp950": set(range(0xA1, 0xC7)),
}


def decode(data: bytes, source: str, notes: list[Notice], encoding: str | None = None) -> str:
    """Text with "\\n" line ends and composed accents.

    A byte-order mark wins, then valid UTF-8, then `encoding`. Failing those the code page is a guess, and `notes` is
    told so. Raises InputError if the file is damaged or is no text.
    """
    wide_encoding = _utf16_or_32(data)
    try:
        text = data.decode(wide_encoding or "utf-8")
    except UnicodeDecodeError as error:
        if wide_encoding:
            raise InputError(f"{source} is damaged: it is not valid {wide_encoding}. Save it again.") from error
        text = _not_utf8(data.removeprefix(codecs.BOM_UTF8), source, notes, encoding)

    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError(f"{source} is not a text file. Save it as CSV.")
    text = text.replace("\ufeff", "").replace("\u200b", "")  # characters of no width
    text = re.sub("\r+\n|\r", "\n", text)
    return unicodedata.normalize("NFC", text)


def _utf16_or_32(data: bytes) -> str | None:
    """The encoding that a byte-order mark names. Without one, UTF-16 shows as a zero in every other byte."""
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    sample = data[:SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 4 and fewer < more / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _not_utf8(data: bytes, source: str, notes: list[Notice], encoding: str | None) -> str:
    """Text from bytes that are not valid UTF-8: by the `encoding` given, as damaged UTF-8, or by a guess."""
    if encoding:
        try:
            return data.decode(encoding)
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{source} cannot be read as '{encoding}': {error}.") from error

    as_utf8 = data.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    sound_beyond_ascii = len(re.findall("[^\x00-\x7f]", as_utf8)) - damaged
    if sound_beyond_ascii > 2 * damaged:
        note = f"{source} is UTF-8 but for {damaged:,} damaged characters, which now read \ufffd."
        notes.append(Notice(note, "damaged_characters", file=source, count=damaged))
        return as_utf8

    guess = _east_asian_code_page(data) or _alphabetic_code_page(data)
    try:
        text = data.decode(guess)
    except UnicodeDecodeError:
        guess = "latin-1"  # which takes any bytes
        text = data.decode(guess)
    note = f"{source} is not UTF-8 and was read as {guess}. If names look wrong, save it as UTF-8."
    notes.append(Notice(note, "encoding_guessed", file=source, encoding=guess))
    return text


def _east_asian_code_page(data: bytes) -> str | None:
    """The code page in which the text is words of everyday characters. A few names are enough to tell."""
    lines_beyond_ascii = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines_beyond_ascii, SAMPLE_LINES))
    for name, everyday_first_bytes in _EVERYDAY.items():
        try:
            words = re.findall("[^\x00-\x7f]+", sample.decode(name))
            codes = [character.encode(name) for word in words if len(word) > 1 for character in word]
        except UnicodeError:
            continue
        if name in ("cp949", "gb18030"):  # their everyday characters have two high bytes
            codes = [code for code in codes if code[-1] > 0xA0]

        everyday = sum(code[0] in everyday_first_bytes for code in codes)
        characters = sum(len(word) for word in words)
        if everyday > EVERYDAY_SHARE * characters and len(codes) > 1:
            return name
    return None


def _alphabetic_code_page(data: bytes) -> str:
    """Western European text has an accent here and there. Long runs of high bytes are left to charset-normalizer."""
    runs = re.findall(rb"[\x80-\xff]+", data)[:SAMPLE_RUNS]
    if sum(len(run) for run in runs) <= LONG_RUN * len(runs):
        return "cp1252"
    guess = from_bytes(data, cp_isolation=[*_OTHER_ALPHABETS, *_EAST_ASIAN]).best()
    if not guess:
        return "cp1252"
    if guess.encoding in _EAST_ASIAN and all(re.fullmatch(_CYRILLIC_WORD, run) for run in runs):
        return "cp1251"  # a few Cyrillic words can pass for East Asian text
    return guess.encoding
