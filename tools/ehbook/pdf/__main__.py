"""Write the book as _build/book.pdf, and offer it on the site. The site is built if need be."""

import argparse
import sys

from ehbook import ROOT
from ehbook.commands.build import build_first
from ehbook.edition import choices, outputs

from . import UnprintableError
from .volume import typeset


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py pdf", description=__doc__)
    choices.add_option(parser)
    edition = parser.parse_args().edition
    sources = outputs.fingerprint(edition)
    if not outputs.site_is_current(edition):
        print("The site is missing or out of date, so it is built first ...", flush=True)
        if build_first(edition):
            return 1
    settings = edition.folder if edition.file else ROOT
    try:
        pdf = typeset(edition.site, settings, report=lambda step: print(step, flush=True))
        outputs.save_pdf(edition, pdf, sources)
    except (UnprintableError, OSError) as error:
        print(f"The PDF was not written. {error}", file=sys.stderr)
        return 1
    print(f"Wrote {edition.pdf}. The site now offers it too.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
