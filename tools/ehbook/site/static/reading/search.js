// The search page. It ranks the passages that textbook/search.py lists; a label comes first.
/* global Stemmer, stopwords, bookData, bookRoot, typeset */
(async () => {
  const MOST_RESULTS = 40;
  const KINDS = [
    "equation", "exercise", "figure", "chapter", "proposition", "remark", "theorem", "lemma",
    "corollary", "counterexample", "definition", "algorithm",
  ];
  // What readers call things that the book calls otherwise.
  const SYNONYMS = new Map(Object.entries({
    eqn: "equation", thm: "theorem", homework: "coursework", hw: "assignment", grading: "marking",
    glossary: "notation", bibliography: "references", errata: "claims",
  }));
  const FORMULA = /(\$[^$]*\$)/;
  const WORD = /[\p{L}\p{N}]+(?:[-_][\p{L}\p{N}]+)*/gu;
  const LABEL = /^([a-z]*)[\s.#-]*(\(?)(\d+)(?:[.,-](\d+(?:[a-z]\b)?))?\)?(?![.,]?\d)(.*)/;

  const stemmer = new Stemmer();
  const stems = new Map();
  const stem = (word) => {
    if (!stems.has(word)) stems.set(word, stemmer.stemWord(word.replace(/([iy])z/, "$1s")));
    return stems.get(word);
  };
  const plain = (text) => text.normalize("NFKC").toLowerCase();
  // "water-filling" is found as one word and as two.
  const terms = (word) => {
    const parts = plain(word).split(/[-_]/);
    return (parts.length > 1 ? [parts.join(""), ...parts] : parts).map(stem);
  };
  // Of a formula, only its upright words are read, such as EC.
  const upright = (tex) => (tex.match(/(?<=\\(?:mathrm|text)\{)[^}]+/g) ?? []).join(" ");
  const prose = (text) => text.split(FORMULA).map((part, i) => (i % 2 ? upright(part) : part)).join(" ");
  const termsOf = (text) => (prose(text).match(WORD) ?? []).flatMap(terms);

  const field = document.querySelector(".bd-search-container input");
  field.value = new URLSearchParams(location.search).get("q") ?? "";
  const passages = (await bookData("search")).flatMap(([page, found]) =>
    found.map(([anchor, title, text], i) => ({
      address: i ? `${page}#${anchor}` : page,
      name: i ? anchor : `chapter-${parseInt(title, 10)}`,
      page: i ? found[0][1] : "",
      title,
      text,
      inTitle: termsOf(title),
      inText: termsOf(text),
    })),
  );

  // The anchors that a query names, as "prop. 4", "(6.1)" and "6.2" do.
  function labelsIn(query) {
    const [, word, bracket, major, minor, rest] = plain(query).match(LABEL) ?? [];
    if (!major || (!word && rest)) return [];
    const start = (SYNONYMS.get(word) ?? (word || (bracket && "eq"))).replace(/s$/, "");
    const number = minor ? `${Number(major)}-${minor}` : Number(major);
    return KINDS.filter((kind) => kind.startsWith(start)).map((kind) => `${kind}-${number}`);
  }

  // A word that the book lacks becomes the book's commonest word that is one slip away, if any is.
  const known = new Set(passages.flatMap(({ inTitle, inText }) => [...inTitle, ...inText]));
  const counts = new Map();
  for (const { title, text } of passages) {
    for (const word of plain(prose(`${title} ${text}`)).match(/\p{L}+/gu) ?? []) {
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  function respelt(word) {
    if (word.length < 4 || known.has(stem(word)) || SYNONYMS.has(word)) return word;
    const near = [...word, ""].flatMap((_, i) => {
      const [start, end] = [word.slice(0, i), word.slice(i)];
      const withLetter = [..."abcdefghijklmnopqrstuvwxyz"].flatMap((c) => [c + end, c + end.slice(1)]);
      const swapped = end.charAt(1) + end.charAt(0) + end.slice(2);
      return [end.slice(1), swapped, ...withLetter].map((rest) => start + rest);
    });
    return near.filter((other) => counts.has(other)).sort((a, b) => counts.get(b) - counts.get(a))[0] ?? word;
  }

  function termsIn(query) {
    const typed = plain(query).replace(/\bhw(?=\d)/, "hw ").match(/[\p{L}\p{N}]+/gu) ?? [];
    const telling = typed.filter((word) => !stopwords.includes(word));
    const words = (telling.length ? telling : typed).map((word) => SYNONYMS.get(word) ?? word);
    return [...new Set(words.map(stem))];
  }

  // Passages that hold every term. A rare term, a heading and the exact phrase count for more.
  function ranked(query, labels, wanted) {
    const rarity = wanted.map((term) => {
      const holders = passages.filter((p) => p.inText.includes(term) || p.inTitle.includes(term));
      return Math.log(1 + passages.length / (1 + holders.length));
    });
    // The chapters explain an abbreviation, such as EC or dBm, where they first use it.
    const first = passages.find((p) => /\/\d/.test(p.address) && p.inText.includes(wanted[0]));
    const spelt = prose(first?.text ?? "").match(WORD)?.find((word) => plain(word) === plain(query));
    const explainer = /^.+\p{Lu}/u.test(spelt ?? "") && first.address;
    const score = ({ address, name, page, title, text, inTitle, inText }) => {
      const isCode = name.startsWith("ehlib.");
      if (labels.includes(name)) return 1e6 - labels.indexOf(name);
      const namesIt = isCode && plain(`.${name}`).endsWith(`.${plain(query)}`);
      // "supplement" is an attribute too, but whoever types it wants the prose.
      if (namesIt && (/[._]/.test(query) || name.split(".").length === 2)) return 1e5 - name.length;
      let total = 0;
      for (const [i, term] of wanted.entries()) {
        const mentions = inText.filter((other) => other === term).length;
        const headed = inTitle.includes(term) ? (page ? 1 : 2) + 2 / inTitle.length : 0;
        if (!mentions && !headed) return 0;
        total += rarity[i] * (headed + mentions / (mentions + 1 + inText.length / 100));
      }
      if (wanted.length > 1 && plain(`${title} ${text}`).includes(plain(query))) total *= 2;
      if (address === explainer) total *= 10;
      return isCode ? total / 1000 : total; // the reference comes after the prose
    };
    const hits = passages.map((passage) => [score(passage), passage]).filter(([value]) => value > 0);
    return hits.sort(([a], [b]) => b - a).map(([, passage]) => passage);
  }

  // Words and whole formulas, as elements. Nothing that was typed or indexed is read as HTML.
  const element = (tag, text = "", className = "") =>
    Object.assign(document.createElement(tag), { textContent: text, className });
  const pieces = (text) =>
    text.split(FORMULA).flatMap((part, i) => (i % 2 ? [part] : part.split(/(?<= )/))).filter(Boolean);

  function entry({ address, page, title, text }, wanted) {
    const isWanted = (piece) => termsOf(piece).some((term) => wanted.includes(term));
    const shown = (piece) => {
      if (piece.startsWith("$")) return element("span", `\\(${piece.slice(1, -1)}\\)`, "math");
      return isWanted(piece) ? element("mark", piece) : piece;
    };
    const all = pieces(text);
    const first = Math.max(all.findIndex(isWanted) - 12, 0);
    const [item, link, snippet] = ["li", "a", "p"].map((tag) => element(tag));
    link.href = new URL(address, bookRoot);
    link.append(...pieces(title).map(shown));
    snippet.append(first ? "… " : "", ...all.slice(first, first + 40).map(shown));
    snippet.append(first + 40 < all.length ? " …" : "");
    item.append(link, " ", element("small", page), snippet);
    return item;
  }

  const results = document.getElementById("search-results");
  const status = document.getElementById("search-status");
  const invitation = status.textContent;
  let typesetting;
  function search() {
    const query = field.value.trim();
    const find = (words) => ranked(words, labelsIn(words), termsIn(words));
    const asTyped = find(query);
    const meant = asTyped.length ? query : plain(query).replace(/\p{L}+/gu, respelt);
    const [labels, wanted] = [labelsIn(meant), termsIn(meant)];
    const hits = asTyped.length ? asTyped : find(meant);
    window.MathJax?.typesetClear?.([results]);
    results.replaceChildren(
      ...hits.slice(0, MOST_RESULTS).map((hit) => entry(hit, labels.includes(hit.name) ? [] : wanted)),
    );
    const more = hits.length > MOST_RESULTS ? `; here are the best ${MOST_RESULTS}` : "";
    const instead = asTyped.length ? "" : ` “${meant}”`;
    const count = `${hits.length} ${hits.length > 1 ? "passages match" : "passage matches"}${instead}${more}.`;
    const none = `Nothing matches “${query}”. Try fewer words, or a label such as Theorem 9.1.`;
    status.textContent = hits.length ? count : query ? none : invitation;
    clearTimeout(typesetting);
    typesetting = setTimeout(() => {
      history.replaceState(null, "", `?${new URLSearchParams({ q: query })}`); // for the way back
      typeset(results);
    }, 150);
  }
  field.addEventListener("input", search);
  search();
  if (!field.value) field.focus();
})();
