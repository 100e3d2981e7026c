"""The API reference as plain Markdown, for readers who have the notebooks and not the site."""

import re
from collections.abc import Mapping

from bs4 import BeautifulSoup
from markdownify import MarkdownConverter


def as_markdown(html: str, files: Mapping[str, str]) -> str:
    """Convert the built page. `files` gives the download that stands for each page of the site."""
    page = BeautifulSoup(html, "html.parser")
    (article,) = page.select("article.bd-article")
    for sign in article.select("a.headerlink"):
        sign.decompose()
    for link in article.select("a[href]"):
        target, mark, anchor = str(link["href"]).partition("#")
        link.attrs = {"href": files.get(target, target) + mark + anchor}
    for signature in article.select("dt.sig"):  # becomes a heading, and a line of code
        name = str(signature.get("id", ""))
        heading = page.new_tag("h4" if signature.find_parent("dd") else "h3")
        heading.append(page.new_tag("code", string=name))
        heading.append(f' <a id="{name}"></a>')
        signature.replace_with(heading, page.new_tag("pre", string=signature.get_text().strip()))
    for label in article.select("dt, p.rubric"):  # such as "Parameters"
        label.name = "strong"
        label.wrap(page.new_tag("p"))
    for part in article.select("dl, dd"):  # Markdown has no lists of definitions
        part.name = "div"
    for formula in article.select(".math"):
        formula.replace_with(re.sub(r"\\[()]", "$", formula.get_text()))
    converter = MarkdownConverter(
        heading_style="ATX", code_language="python", bullets="-", escape_underscores=False
    )
    text = converter.convert_soup(article).replace("****", "")  # one bold word after another
    return f"{text.strip()}\n"
