"""The book on paper: the built site's pages, turned into Typst and typeset as one PDF."""


class UnprintableError(Exception):
    """Something in the book cannot be put on paper. The message names it."""
