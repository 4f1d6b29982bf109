"""Messages that name the command's options in brackets, and can also be had without them.

The command shows such a message whole. The app has fields in place of options, and so shows it `without_hints`.

>>> message = hinted("Give the hours that they span", hint("--hours"), ".")
>>> message
'Give the hours that they span (--hours).'
>>> without_hints(message)
'Give the hours that they span.'
"""

from typing import Self


class Hinted(str):
    """A message that also knows its `bare` form, which has no hints. Join it to other text with `hinted`."""

    bare: str

    def __new__(cls, text: str, bare: str | None = None, /) -> Self:
        message = super().__new__(cls, text)
        message.bare = without_hints(text) if bare is None else bare
        return message


def hint(options: str) -> Hinted:
    """The piece of a message that names some options, in brackets."""
    return Hinted(f" ({options})", "")


def hinted(*pieces: str) -> Hinted:
    """The pieces joined as one message. Unlike `+` or an f-string, it remembers which of them are hints."""
    return Hinted("".join(pieces), "".join(map(without_hints, pieces)))


def without_hints(message: str | Exception) -> str:
    """The text of a warning or an error, less its hints."""
    text = message.args[0] if isinstance(message, Exception) and message.args else message
    return text.bare if isinstance(text, Hinted) else str(message)
