"""Write formulas so that every notebook viewer reads them as the site does."""

import re

_BOX = re.compile(r"^```(?s:.*?)^```|(?P<box>(?:^>.*\n?)+)", re.MULTILINE)
_FORMULA = re.compile(r"`[^`]*`|\\\$|(?P<formula>\$\$.+?\$\$|\$.+?\$)", re.DOTALL)


def on_single_lines(markdown: str) -> str:
    """Put each formula that stands in a box on one line.

    A box is a Markdown blockquote, whose lines start with ">". Jupyter takes the formulas out of
    a cell before it reads the Markdown, so it would typeset those marks as "greater than".
    """

    def joined(found: re.Match[str]) -> str:
        return re.sub(r" *\n> *", " ", found[0]) if found["formula"] else found[0]

    return _BOX.sub(lambda box: _FORMULA.sub(joined, box[0]) if box["box"] else box[0], markdown)
