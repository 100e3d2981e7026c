"""Run Typst, with template.typ and with fonts that are the same on every machine."""

import shutil
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst

from . import UnprintableError

_TEMPLATE = Path(__file__).with_name("template.typ")
_FONTS = Path(str(files("matplotlib")), "mpl-data", "fonts", "ttf")
_STANDARD: Any = "a-2b"  # PDF/A embeds every font, and refuses a character that none of them has
IMPORT = f'#import "{_TEMPLATE.name}": *\n'


def compiled(sources: dict[str, str], images: dict[str, bytes]) -> bytes:
    """The PDF of main.typ. It and the files that it uses are given by name."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in _TEMPLATE, *_FONTS.glob("DejaVuSans.ttf"), *_FONTS.glob("DejaVuSans-*.ttf"):
            shutil.copy(path, folder)
        for file, source in sources.items():
            (folder / file).write_text(source, encoding="utf-8")
        for file, data in images.items():
            (folder / file).write_bytes(data)
        try:
            compiler = typst.Compiler(
                folder / "main.typ", font_paths=[folder], ignore_system_fonts=True
            )
            pdf, warnings = compiler.compile_with_warnings(pdf_standards=_STANDARD)
        except typst.TypstError as error:
            raise UnprintableError(error.diagnostic) from None
    if warnings:
        raise UnprintableError("\n".join(warning.diagnostic for warning in warnings))
    assert isinstance(pdf, bytes)
    return pdf
