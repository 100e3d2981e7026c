"""The search page, opened from disk."""

import re
from urllib.parse import quote

from playwright.sync_api import expect

from tests.support.contents import NOTEBOOKS, markdown

LABEL = re.compile(
    r"^(?:> \*\*|\*\*|### (?=Exercise))([A-Z]\w+ [\d.]*\d[a-z]?)\b.*?<a id", re.MULTILINE
)
FIRST_HITS = """(queries) => queries.map((query) => {
    const field = document.querySelector(".bd-search-container input");
    field.value = query;
    field.dispatchEvent(new Event("input"));
    return document.querySelector("#search-results a")?.href.split("/book/").pop();
})"""


def search(page, site, query):
    page.goto(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
    expect(page.locator("#search-status")).to_contain_text("match")
    return page.locator("#search-results li")


def first_hits(page, site, queries):
    search(page, site, "relay")
    return dict(zip(queries, page.evaluate(FIRST_HITS, list(queries)), strict=True))


def test_every_label_comes_first_in_any_case(page, site):
    wanted = {}
    for name in NOTEBOOKS:
        labels = LABEL.findall(markdown(name))
        labels += [f"Equation {n}" for n in re.findall(r"\\tag\{([\d.a-z]+)\}", markdown(name))]
        for i, label in enumerate(label for label in labels if not label.startswith("Case")):
            anchor = re.sub(r"[ .]", "-", label.lower())
            wanted[(str, str.lower, str.upper)[i % 3](label)] = f"{name}.html#{anchor}"
    assert len(wanted) > 200
    assert first_hits(page, site, wanted) == wanted


def test_each_of_the_papers_own_numbers_finds_its_row_of_the_map(page, site):
    wanted = {f"Eq. {n}": f"equation-{n}" for n in range(1, 33)}
    wanted |= {f"Fig. {n}": f"figure-{n}" for n in range(1, 7)}
    wanted |= {f"Table {n}": f"table-{n.lower()}" for n in ("I", "II", "III")}
    wanted |= {"equation 22": "equation-22", "eq (31)": "equation-31", "(13)": "equation-13"}
    wanted = {query: f"the-paper.html#{anchor}" for query, anchor in wanted.items()}
    assert first_hits(page, site, wanted) == wanted
    search(page, site, "Eq. 22").first.locator("a").click()
    expect(page.locator("tr#equation-22")).to_be_in_viewport()
    page.click("tr#equation-22 a")
    expect(page.locator("#case-1-a-weak-first-phase")).to_contain_text("Eq. 22")


def test_short_forms_names_and_other_words_find_what_is_meant(page, site):
    wanted = {
        "prop. 4": "07-four-cases.html#proposition-4",
        "Proposition 4 (false as stated)": "07-four-cases.html#proposition-4",
        "thm9.1": "09-optimum.html#theorem-9-1",
        "ex 6.2": "06-ramp.html#exercise-6-2",
        "(6.1)": "06-ramp.html#equation-6-1",
        "Eq. (4.4)": "04-reduction.html#equation-4-4",
        "fig 9.1": "09-optimum.html#figure-9-1",
        "chapter 10": "10-direct-link.html",
        "dual_bound": "api.html#ehlib.dual_bound",
        "homework": "coursework.html",
        "constructor": None,
    }
    assert first_hits(page, site, wanted) == wanted
    found = first_hits(
        page, site, ["waterfilling", "water filling", "golden ratio", "optimization"]
    )
    assert found["waterfilling"][:3] in ("03-", "09-") and found["water filling"][:3] in (
        "03-",
        "09-",
    )
    assert found["golden ratio"].startswith("08-") and found["optimization"]


def test_a_slip_or_an_abbreviation_finds_the_passage_meant(page, site):
    slips = {"suplement": "supplement", "Farkas lemam": "Farkas lemma", "thershold": "threshold"}
    found = first_hits(page, site, [*slips, *slips.values(), "EC", "dBm", "dbm", "KKT", "to_dbm"])
    assert all(found[slip] and found[slip] == found[word] for slip, word in slips.items())
    assert found["EC"] == "01-model.html#the-flow-of-energy" and found["KKT"].startswith("03-")
    assert found["dBm"] == found["dbm"] and found["to_dbm"].startswith("api.html")
    expect(search(page, site, "dBm").first).to_contain_text("A power in dBm is")
    search(page, site, "suplement")
    expect(page.locator("#search-status")).to_contain_text("match “supplement”")


def test_snippets_are_prose_with_typeset_formulas(page, site):
    hits = search(page, site, "supplement")
    expect(hits.locator("mjx-container").first).to_be_attached()
    assert hits.first.locator("a").get_attribute("href").count("04-reduction") == 1
    for text in hits.all_inner_texts():
        assert "supplement" in text.lower() and not re.search(r"\\[a-z(]|\$|Download|Ctrl", text)


def test_a_query_stays_text(page, site):
    query = r"<img src=x onerror=alert(1)> \(zzz\)"
    assert search(page, site, query).count() == 0
    assert query in page.locator("#search-status").inner_text()


def test_the_sidebar_leads_to_the_item(page, site_url):
    page.goto(f"{site_url}book/references.html")
    page.click(".bd-sidebar-primary .search-button__button")
    page.keyboard.type("exercise 1.2")
    page.keyboard.press("Enter")
    page.locator("#search-results a").first.click()
    expect(page.locator("#exercise-1-2 h3")).to_be_in_viewport()
    assert page.blocked == []
