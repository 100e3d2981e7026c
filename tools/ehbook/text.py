"""Turn a user's file into text. Its encoding is never guessed, as every guess misreads names."""

import codecs

import webencodings


def decode(content: bytes, encoding: str = "utf-8") -> str:
    """The text, or `UnicodeError`. A byte-order mark, of UTF-8 or UTF-16, overrules `encoding`."""
    named = webencodings.Encoding(encoding, codecs.lookup(encoding))  # any name that Python knows
    text: str = webencodings.decode(content, named, errors="strict")[0]
    if "\0" in text:  # UTF-16 with no byte-order mark may be valid UTF-8 too
        raise UnicodeError("text has no NUL in it")
    return text
