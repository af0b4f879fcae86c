// A letter after DIN 5008, form B. All text comes as data, so none of it is ever read as markup.
#let letter = json(bytes(sys.inputs.letter))
#let accent = rgb("#9c3a12")
#let tint = rgb("#faf1eb")
#let grey = luma(90)
#let rule = 0.4pt + luma(190)

#set document(title: letter.running_head, author: letter.sender)
#set text(font: ("Source Sans Pro", "Libertinus Serif"), size: 10pt, lang: "de", hyphenate: false, ligatures: false)
#set par(leading: 0.6em, spacing: 1.25em)

// A run of characters without a space may break anywhere rather than leave its column.
#let unbroken = regex("[^ ./-]{32}")
#let plain(words) = if not words.contains(unbroken) { words } else {
  words.split(" ").map(word => if word.contains(unbroken) { word.clusters().map(box).join() } else { word }).join(" ")
}

// An IBAN stays on one line. Its spaces stay plain ones, so that it can be copied into a bank's form.
#show regex("\\b[A-Z]{2}[0-9]{2}( [A-Z0-9]{4}){2,7}( [A-Z0-9]{1,3})?\\b"): box

// Shrinks text until it fits its field.
#let fitted(width, height, size, body) = context {
  let points = size
  while points > 2pt and measure(block(width: width, text(size: points, body))).height > height {
    points *= 0.92
  }
  block(width: width, text(size: points, body))
}

#let stacked(lines) = lines.map(plain).join(linebreak())

#let footer = {
  set text(size: 7.5pt, fill: grey)
  line(length: 100%, stroke: rule)
  v(-0.4em)
  let widths = if letter.footer.len() > 3 { (34mm, 41mm, 44mm, 46mm) } else { (55mm,) * 3 }
  grid(columns: widths, ..letter.footer.zip(widths).map(((lines, width)) => fitted(width - 3mm, 14mm, 7.5pt, stacked(lines))))
}

#set page(
  paper: "a4",
  margin: (left: 25mm, right: 20mm, top: 22mm, bottom: 28mm),
  header: context if here().page() > 1 {
    set text(size: 8pt, fill: grey)
    grid(columns: (1fr, auto), gutter: 1em, fitted(135mm, 8mm, 8pt, plain(letter.running_head)),
      [Seite #here().page() von #counter(page).final().first()])
  },
  footer: footer,
  footer-descent: 4mm,
  background: context {
    if letter.draft { rotate(-50deg, text(size: 110pt, weight: "bold", fill: luma(232))[ENTWURF]) }
    if here().page() == 1 and letter.address.len() > 0 {
      for (top-edge, length) in ((105mm, 4mm), (148.5mm, 6mm), (210mm, 4mm)) {
        place(top + left, dx: 4mm, dy: top-edge, line(length: length, stroke: rule))
      }
    }
  },
)

#if "xml" in sys.inputs {
  pdf.attach("factur-x.xml", bytes(sys.inputs.xml), relationship: "alternative", mime-type: "text/xml", description: "Factur-X")
}

// Offsets are from the paper's edges.
#let at(x, y, body) = place(top + left, dx: x - 25mm, dy: y - 22mm, body)
#let addressed = letter.address.len() > 0

#at(25mm, 16mm, box(width: 165mm, height: 20mm, align(right + horizon,
  if letter.logo == none {
    fitted(120mm, 18mm, 16pt, text(weight: "bold", fill: accent, plain(letter.sender)))
  } else {
    layout(_ => {
      let natural = measure(image(letter.logo, height: 18mm))
      if natural.width > 90mm { image(letter.logo, width: 90mm, alt: letter.sender) }
      else { image(letter.logo, height: 18mm, alt: letter.sender) }
    })
  }
)))
#if addressed {
  at(25mm, 45mm, box(height: 16mm, align(bottom, fitted(80mm, 8mm, 7pt, text(fill: grey, plain(letter.sender_line))))))
  at(25mm, 63.5mm, fitted(80mm, 26mm, 10.5pt, stacked(letter.address)))
}
#at(if addressed { 120mm } else { 25mm }, if addressed { 52mm } else { 22mm }, fitted(70mm, if addressed { 42mm } else { 18mm }, 9pt, grid(
  columns: (auto, 1fr), column-gutter: 3mm, row-gutter: 0.7em,
  ..letter.info.map(((label, value)) => (text(fill: grey, label), plain(value))).flatten()
)))
#v(if addressed { 78mm } else { 24mm })

#block(below: 1.8em, text(size: 17pt, weight: "bold", (if letter.draft { "ENTWURF: " } else { "" }) + letter.title))

// Laying out a cell costs more than anything else here. So where no cell can wrap, a whole column is one cell.
#let row-height = 4.5mm
#let draw-columns(it) = block(breakable: false, sticky: it.totals.len() > 0, {
  set text(top-edge: 2.1mm, bottom-edge: "baseline")
  set par(leading: row-height - 2.1mm, linebreaks: "simple")
  place(rect(width: 100%, height: row-height, fill: tint))
  for row in range(1, it.rows.len() + 2) { place(dy: row * row-height, line(length: 100%, stroke: rule)) }
  grid(
    columns: it.widths.enumerate().map(((column, width)) => if column == it.wide { 1fr } else { width * 1mm }),
    rows: (it.rows.len() + 1) * row-height,
    align: it.right.map(is-figure => if is-figure { right } else { left }),
    inset: (x: 1.4mm, y: (row-height - 2.1mm) / 2),
    ..it.headers.enumerate().map(((column, header)) => {
      text(weight: "semibold", header)
      it.rows.map(row => "\n" + row.at(column) + "\u{200b}" * int(row.at(column) == "")).join()
    }),
  )
})

#let draw-cells(it) = {
  // A column of long texts shares the room that is left, so that it cannot squeeze the others out.
  let long(column) = column == it.wide or it.rows.any(row => row.at(column).len() > 45)
  grid(
    columns: range(it.headers.len()).map(column => if long(column) { 1fr } else { auto }),
    align: it.right.map(is-figure => if is-figure { right } else { left }),
    inset: (x: 1.4mm, y: 1.2mm),
    stroke: (bottom: rule),
    fill: (_, row) => if row == 0 { tint },
    grid.header(..it.headers.map(header => text(weight: "semibold", header))),
    ..it.rows.flatten().map(plain),
  )
}

#let draw-table(it) = {
  set text(size: 8.5pt)
  if it.widths != none { draw-columns(it) } else { draw-cells(it) }
  if it.totals.len() > 0 {
    set par(leading: 0.75em)
    let column(key) = it.totals.map(total => text(weight: if total.strong { "bold" } else { "regular" }, total.at(key))).join("\n")
    block(above: 1.4mm, breakable: false, inset: (x: 1.4mm), grid(columns: (1fr, 27mm), align: right, column("label"), column("value")))
  }
}

#let draw-figures(it) = block(above: 1.3em, below: 1.3em, grid(
  columns: it.pairs.map(_ => 1fr), gutter: 1.5mm, inset: 3mm,
  fill: (column, _) => if column == it.pairs.len() - 1 { accent } else { tint },
  ..it.pairs.enumerate().map(((column, (label, value))) => {
    set text(fill: if column == it.pairs.len() - 1 { white } else { black })
    text(size: 9pt, label)
    v(0.7em, weak: true)
    text(size: calc.min(15pt, 720pt / it.pairs.len() / value.clusters().len()), weight: "bold", value)
  })
))

#let draw-bars(it) = block(breakable: false, text(size: 9pt, grid(
  columns: (55mm, 1fr, 24mm), column-gutter: 2mm, row-gutter: 1.5mm, align: (left + horizon, left + horizon, right + horizon),
  ..it.rows.map(row => (
    plain(row.label),
    rect(width: row.per_mille * 0.1%, height: 4.5mm, stroke: none, fill: if row.own { accent } else { luma(175) }),
    row.value,
  )).flatten()
)))

#let draw-tree(it) = block(above: 1.3em, text(size: 8pt, grid(
  columns: (1fr, auto), column-gutter: 3mm, align: (left, right), inset: (y: 0.7mm),
  fill: (_, row) => if row == 0 { tint },
  ..it.rows.map(((depth, label, value, remarks)) => {
    let weight = if depth == 0 { "bold" } else { "regular" }
    (
      pad(left: calc.min(depth, 24) * 3mm, { text(weight: weight, plain(label)); if remarks != "" { text(fill: grey, " – " + remarks) } }),
      text(weight: weight, value),
    )
  }).flatten()
)))

// An amount stays on one line with its sign.
#let tied(words) = words.replace(" €", "\u{a0}€").replace("§ ", "§\u{a0}")
#let draw-words(words) = par(stacked(tied(words).split("\n")))

// Nobody is to pay from a draft, so it has no code.
#let draw-transfer(it) = if it.svg == none or letter.draft { draw-words(it.text) } else {
  block(breakable: false, above: 0.9em, below: 0.9em, grid(
    columns: (1fr, 27mm), column-gutter: 4mm, align: horizon,
    {
      draw-words(it.text)
      block(above: 0.9em, text(size: 8pt, fill: grey)[Mit dem Code füllt Ihre Banking-App die Überweisung aus.])
    },
    image(bytes(it.svg), format: "svg", width: 27mm, alt: "QR-Code für die Überweisung"),
  ))
}

#for it in letter.blocks {
  if it.kind == "heading" {
    if it.level == 1 { block(sticky: true, above: 1.6em, below: 0.8em, text(size: 12pt, weight: "bold", fill: accent, plain(it.text))) }
    else { block(sticky: true, above: 1.2em, below: 0.6em, text(size: 9.5pt, weight: "semibold", plain(it.text))) }
  } else if it.kind == "paragraph" {
    let words = tied(it.text)
    if it.small { block(above: 1em, below: 1em, text(size: 8pt, fill: grey, plain(words))) } else { draw-words(it.text) }
  } else if it.kind == "notice" {
    block(width: 100%, inset: (left: 3mm, y: 1.5mm), stroke: (left: 1.5pt + accent), {
      text(weight: "bold", it.title)
      linebreak()
      text(size: 9.5pt, stacked(it.lines))
    })
  } else if it.kind == "facts" {
    text(size: 9pt, grid(columns: (42mm, 1fr), row-gutter: 0.75em,
      ..it.pairs.map(((label, value)) => (text(fill: grey, label), plain(value))).flatten()))
  } else if it.kind == "table" { draw-table(it) }
  else if it.kind == "figures" { draw-figures(it) }
  else if it.kind == "transfer" { draw-transfer(it) }
  else if it.kind == "bars" { draw-bars(it) }
  else if it.kind == "tree" { draw-tree(it) }
  else if it.kind == "break" { pagebreak() }
  else { panic("unknown block") }
}
