// How the book looks on paper. The modules beside this file write calls of these functions.

// The light colours of textbook.css.
#let blue = rgb("#14588c")
#let green = rgb("#0b6b50")
#let red = rgb("#a93a0a")
#let gold = rgb("#7d5a00")
#let purple = rgb("#7d3f86")
#let grey = rgb("#555e68")
#let rule = rgb("#c9ced4")
#let panel = rgb("#f4f5f7")

#let sans = "DejaVu Sans"
#let gap = 1.1em

// Links

#let anchor(key) = [#metadata(none)#label(key)]
#let page-of(key) = context counter(page).at(label(key)).first()
#let see(key, body) = link(label(key), text(fill: blue, body))
#let see-page(key, body, bracketed: false) = see(key, {
  if bracketed [#body, p.~#page-of(key)] else [#body (p.~#page-of(key))]
})
#let web(address, body) = {
  link(address, text(fill: blue, body))
  if not address.contains(regex("^https://(arxiv|doi)\.org/")) {  // those are cited by number
    footnote(link(address))
  }
}

// Headings

// A heading's look follows from its job. Its level only places it among the bookmarks.
#let headed(size, colour, title, ..options) = {
  show heading: set text(size, fill: colour)
  heading(title, ..options)
}

#let chapter(title, number: none, part: none, level: 2) = {
  pagebreak(weak: true)
  let name = if number == none { title } else { number + ". " + title }
  [#metadata(name)<chapter>]
  block(height: 14mm, width: 100%, below: 0pt, if part != none {
    let (count, caption) = part
    headed(12pt, grey, level: 1, if count == none { caption } else {
      "Part " + numbering("I", count) + ". " + caption
    })
    place(top, dy: 15pt, line(length: 100%, stroke: 0.5pt + rule))
  })
  show regex("\w+-\w+"): box
  block(below: 9mm, sticky: true, headed(21pt, blue, level: level, name))
}

#let section(title, rank: 1, level: 3) = block(
  above: if rank == 1 { 2em } else { 1.6em },
  below: if rank == 1 { 1em } else { 0.8em },
  sticky: true,
  if rank == 1 {
    [#metadata(title)<section>]
    headed(13.5pt, blue, title, level: level, outlined: level == 3)
  } else {
    headed(11pt, black, title, level: level, outlined: false)
  },
)

// Prose

#let aside(body) = text(9pt, fill: grey, style: "italic", body)
#let lead(body) = block(sticky: true, width: 100%, par(body))
#let indented(body) = block(inset: (left: 1.2em), above: 0.7em, width: 100%, {
  set par(justify: false)  // the API's long names would stretch the spaces
  body
})
#let qed() = [#box()#h(1fr)#sym.wj#box(inset: (left: 0.8em), square(size: 0.5em, fill: black))]

#let accents = (
  "false": red,
  warning: red,
  objectives: green,
  what-to-remember: green,
  note: grey,
  aside: grey,
  definition: grey,
  algorithm: grey,
  predict-then-drag: purple,
  counterexample: gold,
)

#let elsewhere = ("predict-then-drag", "change-this-and-see")  // what paper cannot do

#let boxed(kinds, title, body, breakable: false) = {
  let accent = accents.at(accents.keys().find(kind => kind in kinds) + "", default: blue)
  block(
    width: 100%,
    inset: (x: 10pt, y: 9pt),
    spacing: 1.3em,
    fill: accent.lighten(95%),
    stroke: (left: 2pt + accent),
    breakable: breakable,
    {
      block(sticky: true, below: 0.8em, width: 100%, {
        text(fill: accent, strong(title))
        if elsewhere.any(kind => kind in kinds) {
          h(1fr) + aside[In the web edition or the notebook]
        }
      })
      body
    },
  )
}

#let signposted(title, words, key) = block(above: 1.6em, below: 0.8em, sticky: true, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  align: bottom,
  title,
  text(9pt, see(key, emph[#words on page #page-of(key)])),
))

#let exercise(title, answer, level: 4) = {
  signposted(headed(11pt, black, title, level: level, outlined: false), "Solution", answer)
}

#let solution(key, question, title, body) = {
  signposted(anchor(key) + headed(11pt, black, title, level: 3, outlined: false), "Set", question)
  body
}

// Mathematics

#let words(body) = math.class("normal", math.upright(body))
#let ldots = $class("normal", . thin . thin .)$
#let big(bracket, size) = math.stretch(bracket, size: size / 100% * 1em)

// Shrunk to this width if need be, but never until it is hard to read.
#let fitted(body, width) = {
  let natural = measure(body).width
  if natural <= width { return body }
  assert(width / natural > 0.65, message: "too wide for the page: " + repr(body))
  scale(width / natural * 100%, reflow: true, box(width: natural, body))
}

#let displayed(formula, number: none) = block(
  width: 100%,
  breakable: false,
  spacing: 1em,
  layout(size => {
    set par(leading: 0.75em)
    let label = if number == none { 0pt } else { measure(number).width + 1em.to-absolute() }
    let body = fitted(box(formula), size.width - label)
    let balance = calc.max(0pt, calc.min(label, size.width - label - measure(body).width))
    grid(
      columns: (balance, 1fr, label),
      align: (left, center + horizon, right + horizon),
      [], body, number,
    )
  }),
)

#let worked-out(formula, breakable: false) = block(width: 100%, spacing: 1em, layout(size => {
  set par(leading: 0.75em)
  if not breakable or measure(formula).width > size.width { return fitted(box(formula), size.width) }
  show math.equation: set block(breakable: true)
  show math.equation: set align(left)
  formula
}))

// Code, and what it gives

#let listing(code, columns: 0, lang: none, output: false, sticky: false) = block(
  width: 100%,
  spacing: gap,
  fill: if not output { panel },
  inset: if output { 0pt } else { (x: 8pt, y: 7pt) },
  radius: 2pt,
  breakable: code.split("\n").len() > 16,
  sticky: sticky,
  layout(size => {
    let advance = 0.603  // of a character, in ems
    set par(justify: false, leading: 0.55em)
    show raw: set text(calc.min(8.3pt, size.width / calc.max(columns, 1) / advance))
    raw(code, lang: lang, block: true)
  }),
)

#let folded(names) = block(spacing: gap, sticky: true, aside[
  Folded code, in the notebook, defines #names.map(raw).join(", ", last: " and ").
])

#let result(body, folded: false) = block(
  width: 100%,
  above: 0.7em,
  below: 1.1em,
  inset: (left: 8pt, y: 3pt),
  stroke: (left: 0.8pt + rule),
  {
    if folded { block(sticky: true, below: 0.7em, aside[From folded code, in the notebook]) }
    body
  },
)

#let signature(before, name, after) = block(above: 1.4em, below: 0.7em, sticky: true, {
  show raw: set text(8.8pt)
  par(justify: false, hanging-indent: 2.4em, {
    raw(before)
    text(fill: blue, strong(raw(name)))
    raw(after)
  })
})

// Tables and pictures

#let tabulated(head, rows, align: auto, caption: none, breakable: false) = block(
  width: 100%,
  spacing: 1.2em,
  breakable: breakable,
  text(9.5pt, layout(size => {
    set par(justify: false, leading: 0.55em)
    set table.cell(breakable: false)
    if caption != none { block(sticky: true, below: 0.7em, emph(caption)) }
    show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
    show math.equation: it => box(height: 0.683em) + it  // so that a small symbol sits on the baseline
    let ruled(columns, level: horizon) = table(
      columns: columns,
      align: align.map(side => side + level),
      inset: (x: 5pt, y: 5pt),
      stroke: (x, y) => (top: if y > 0 { 0.3pt + rule }),
      table.hline(stroke: 0.8pt),
      table.header(..head.map(strong), table.hline(stroke: 0.5pt)),
      ..rows.flatten(),
      table.hline(stroke: 0.8pt),
    )
    let body = ruled(align.len())
    // Words can wrap and numbers cannot.
    if align.slice(1).all(side => side == right) and align.len() > 2 {
      body = fitted(body, size.width)
    } else {
      let share = measure(body).width / size.width
      if share >= 1 {
        body = ruled(align.len(), level: top)
      } else if share > 0.6 and align.last() == left {
        body = ruled((auto,) * (align.len() - 1) + (1fr,))
      }
    }
    if caption == none { std.align(center, body) } else { body }
  })),
)

// On a chapter's first page, a picture that floated to the top would stand above the title.
#let placed(body, floats) = if not floats { body } else {
  context {
    let is-opening = query(<chapter>).any(start => start.location().page() == here().page())
    place(if is-opening { bottom } else { auto }, float: true, clearance: 1.8em, body)
  }
}

#let plot(file, alt, target, caption, floats: false) = {
  let body = block(width: 100%, breakable: false, spacing: 1.4em, {
    target
    layout(size => {
      let natural = measure(image(file))
      let factor = calc.min(0.8, size.width / natural.width, 150mm / natural.height)
      align(center, image(file, alt: alt, width: factor * natural.width))
    })
    block(above: 0.8em, inset: (x: 1.5em), width: 100%, align(left, text(9.5pt, par(caption))))
  })
  placed(body, floats)
}

#let still(title: "", alt: "", panels: (), readouts: (), message: "", setting: "") = block(
  width: 100%,
  inset: 9pt,
  spacing: 1.3em,
  radius: 3pt,
  stroke: 0.6pt + rule,
  breakable: false,
  {
    set text(7.5pt, font: sans, hyphenate: false)
    set par(justify: false, spacing: 1.1em)
    text(8.5pt, strong(text(fill: purple, "Explorer. ") + title))
    let key((file, name)) = box(box(image(file, height: 0.85em), baseline: 0.05em) + " " + name)
    let heads = panels.map(((name, keys, _)) => {
      strong(name) + linebreak() + keys.map(key).join(h(0.9em, weak: true) + sym.zws)
    })
    let charts = panels.map(((name, _, file)) => image(file, width: 100%, alt: name + ". " + alt))
    for (above, below) in heads.chunks(2).zip(charts.chunks(2)) {
      let columns = if above.len() == 1 { (55%,) } else { (1fr, 1fr) }
      let cells = (above + below).map(cell => align(left, cell))
      align(center, grid(columns: columns, column-gutter: 1.2em, row-gutter: 0.8em, ..cells))
    }
    let readout((name, value)) = box(text(fill: grey, name) + " " + strong(value))
    par(readouts.map(readout).join(h(1.6em, weak: true) + sym.zws))
    if message != "" { par(message) }
    par(text(fill: grey, "The setting shown \u{2013} " + setting))
  },
)

#let explorer(floats: false, ..parts) = placed(align(left, still(..parts)), floats)

// The whole

#let running-head() = context {
  let now = here().page()
  let chapters = query(<chapter>).filter(start => start.location().page() <= now)
  if chapters == () or chapters.last().location().page() == now { return }
  let start = chapters.last().location()
  let sections = query(selector(<section>).after(start)).filter(it => it.location().page() <= now)
  set text(9pt, fill: grey, style: "italic")
  block(width: 100%, inset: (bottom: 5pt), stroke: (bottom: 0.4pt + rule), {
    chapters.last().value
    h(1fr)
    if sections != () { sections.last().value }
  })
}

#let front-matter(title, by) = {
  page(numbering: none, {
    set par(justify: false)
    v(52mm)
    line(length: 100%, stroke: 2pt + blue)
    v(6mm)
    show std.title: set text(29pt, fill: blue, hyphenate: false)
    std.title(title)
    v(6mm)
    text(14pt)[An executable textbook, after Huang and Ansari (2014)]
    v(22mm)
    text(13pt)[By #by]
    v(1fr)
    set text(9.5pt, fill: grey)
    [Typeset from the notebooks of the web edition. The results come from running them.]
  })
  show outline.entry: entry => {
    let size = (10.5pt, 9.5pt, 9pt).at(entry.level - 1)
    set text(size, weight: if entry.level < 3 { "bold" } else { "regular" })
    set text(fill: blue) if entry.level == 1
    block(
      above: (1.7em, 1.1em, 0.62em).at(entry.level - 1),
      below: 0.62em,
      sticky: entry.level < 3,
      breakable: false,
      inset: (left: if entry.level == 3 { 1em } else { 0pt }),
      link(entry.element.location(), {
        let dots = if entry.level == 3 { repeat(gap: 0.4em)[.] }
        let words = entry.body() + box(width: 1fr, inset: (left: 0.4em), dots)
        grid(columns: (1fr, 2.2em), align: (left, right + bottom), words, entry.page())
      }),
    )
  }
  set page(columns: 2)
  set columns(gutter: 9mm)
  set par(justify: false, leading: 0.5em)
  place(top, float: true, scope: "parent", clearance: 9mm, {
    headed(21pt, blue, "Contents", outlined: false)
  })
  outline(title: none)
}

#let on-paper() = [
  #section(level: 2)[This printed edition]

  The book is also a website, the _web edition_, and a set of notebooks. Whatever the text asks you
  to drag, edit, run or download is there, and so are the boxes that check your answers.

  - Each explorer is shown still, at the setting given beneath it.
  - The solutions are at the back. Each exercise gives the page of its own.
  - The code that draws the figures and makes the longer checks is _folded_ in the notebooks, and is
    not printed here. Its results are, and a note in grey marks them.
]

#let book(title: "", by: "", body) = {
  set document(title: title, author: by)
  set text(
    10.5pt,
    font: ("New Computer Modern", "New Computer Modern Math", "Libertinus Serif", sans),
    lang: "en",
    region: "GB",
  )
  set page(paper: "a4", margin: (x: 30mm, top: 28mm, bottom: 26mm), numbering: "i")
  set par(justify: true, leading: 0.62em, spacing: gap)
  set list(indent: 0.4em, spacing: 0.75em)
  set enum(indent: 0.2em, spacing: 0.75em)
  set heading(bookmarked: true)
  show heading: set par(justify: false, leading: 0.5em)
  show heading: set block(spacing: 0pt)
  show heading: set text(hyphenate: false)
  show raw: set text(font: ("DejaVu Sans Mono", sans))
  show raw.where(block: false): set text(1.04em)
  front-matter(title, by)
  set page(numbering: "1", header: running-head())
  counter(page).update(1)
  body
}
