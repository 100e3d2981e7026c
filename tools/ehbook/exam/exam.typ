// How a paper and its mark scheme look. printing.py writes calls of these functions.

#import "template.typ": big, grey, ldots, panel, rule, sans, words

#let exam(kind: "", title: "", letter: "", minutes: 0, count: 0, marks: 0, body) = {
  let name = if letter == "" { kind } else { kind + ", version " + letter }
  // PDF/A needs a date. A fixed one lets the same seed give the same bytes.
  set document(title: title + ": " + name, date: datetime(year: 1980, month: 1, day: 1))
  set text(
    if kind == "Mark scheme" { 10pt } else { 11pt },
    font: ("New Computer Modern", "New Computer Modern Math", "Libertinus Serif", sans),
    lang: "en",
    region: "GB",
  )
  set page(paper: "a4", margin: (x: 24mm, y: 24mm), footer: context text(9pt, fill: grey)[
    #name #h(1fr) Page #counter(page).display() of #counter(page).final().first()
  ])
  set par(leading: 0.7em)
  show heading: set block(above: 1.8em, below: 0.9em)
  show raw: set text(font: ("DejaVu Sans Mono", sans))
  text(16pt, strong(title))
  block(above: 1.2em, text(14pt, name))
  [#count #if count == 1 [question] else [questions], #marks marks. Time allowed: #minutes minutes.]
  line(length: 100%, stroke: 0.8pt)
  body
}

#let rubric(sheet) = {
  let blank(name) = [#name #box(width: 1fr, line(length: 100%, stroke: 0.4pt + grey))]
  block(spacing: 2.2em, grid(
    columns: (3fr, 2fr),
    column-gutter: 1.5em,
    blank[Name], blank[Number],
  ))
  list(
    [Answer every question. The marks for each part are in brackets.],
    [The formula sheet is on the next page. It applies to every question.],
    [You may use a calculator. Copy any version letter on to your answers.],
    [Show your method and give your reasons: they earn marks, even if the arithmetic slips.],
    [Give answers to three significant figures, and keep at least four in your working.],
  )
  pagebreak()
  heading(level: 2)[The formula sheet]
  set text(10pt)
  table(
    columns: (auto, 1fr),
    inset: (left: 0pt, right: 10pt, y: 7pt),
    stroke: (x, y) => (top: 0.4pt + rule, bottom: 0.4pt + rule),
    ..sheet.map(((name, facts)) => (strong(name), facts)).flatten(),
  )
  pagebreak()
}

#let for-markers(seed, command, release, shell) = {
  block(width: 100%, fill: panel, inset: 9pt, radius: 2pt)[
    *Keep this private.* The seed is #raw(seed). With ehlib #release, this command sets the same
    exam again. Put it on one line#shell, and add `--out` and a folder.

    #command.split(" ").map(raw).map(box).join(" ")
  ]
  [
    Each line of a solution earns one mark, and any other sound route earns the same.

    - *M* is for method. Give it for the right step, even on wrong numbers.
    - *A* is for an answer. Allow 1~% for rounding, or 3~% after decibels or a small difference.
      Take it away once for a slip, and then follow the student's own numbers.
    - *R* is for a reason, in any words that make the point.

    Numbers are shown to four significant figures, and were worked with more.
  ]
}

#let codes = (method: "M1", answer: "A1", reason: "R1")

// A part is its task, its marks, and in the scheme its steps. No page ends inside a question,
// or between a question and its `ending`.
#let question(number, stem, parts, about: "", ending: "") = block(breakable: false, above: 2.4em, {
  heading(level: 2)[Question #number]
  if about != "" { block(text(fill: grey, about)) }
  for paragraph in stem { par(paragraph) }
  for (place, (task, marks, steps)) in parts.enumerate(start: 1) {
    let rows = steps.map(((earns, step)) => ([], step, strong(codes.at(earns))))
    let task = if steps == () { task } else { text(fill: grey, emph(task)) }
    block(above: 1.3em, grid(
      columns: (1.8em, 1fr, 3em),
      align: (left, left, right + if steps == () { bottom } else { top }),
      row-gutter: 0.95em,
      numbering("(a)", place), task, [\[#marks\]],
      ..rows.flatten(),
    ))
  }
  if ending != "" { block(above: 2.4em, width: 100%, align(center, strong(ending))) }
})
