// The briefing's layout. Its content comes from briefing.py.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, rule, accent) = ("#1d2733", "#56616d", "#d9d7d0", "#0b6b6b").map(rgb)
// Only the first line is solid, so that none can hide another.
#let dashes = ("solid", "dashed", "densely-dotted", "dash-dotted", "loosely-dashed", "dotted", "densely-dashed")

#set document(title: data.title)
#set page(paper: "a4", margin: (x: 19mm, top: 16mm, bottom: 18mm), footer: context text(8pt, muted)[
  #data.release · model results, not observations #h(1fr) #counter(page).display("1 of 1", both: true)
])
#set text(font: "Libertinus Serif", fill: ink, lang: "en", region: "gb")
#set par(leading: 0.55em, spacing: 0.8em)
#set list(spacing: 0.65em)
#show heading: it => block(above: 1.25em, below: 0.6em, text(accent, weight: "bold", it.body))
#pdf.attach("scenario.json", bytes(data.session), mime-type: "application/json", description: "The inputs of this briefing")

// Symbols such as β_h. Not used on names that users typed.
#let rich(words) = { show regex("\\b\p{L}_[\p{L}\p{N}]+\\b"): it => { let (base, low) = it.text.split("_"); base; sub(typographic: false, low) }; words }
// A very long word may break anywhere, so that it stays in its cell.
#let typed(words) = words.replace(regex("\S{18,}"), found => found.text.clusters().join("\u{200b}"))
// A heading on two lines, to keep its column narrow.
#let stacked(words) = words.replace(regex(" (\S+)$"), found => "\n" + found.captures.first())
#let small(body) = text(0.82em, muted, body)
#let lined(x, y) = (bottom: 0.4pt + rule)
#let pen(i) = (paint: rgb(data.rows.at(i).colour), thickness: 1.4pt, dash: dashes.at(i))

// The largest type at which `body` fits one page.
#let one-page(largest, body) = layout(area => {
  let fits(size) = measure(text(size, body), width: area.width).height <= area.height
  let sizes = range(16).map(i => largest - i * 0.4pt)
  text(sizes.find(fits) + if sizes.any(fits) { 0pt } else { sizes.last() }, body)
})

#let chart = pad(left: 13mm, right: 8mm, top: 2mm, bottom: 6mm, layout(area => {
  let (w, h) = (area.width, 15em.to-absolute())
  box(width: w, height: h, {
    for (from, to) in data.chart.windows {
      place(dx: from * w, rect(width: (to - from) * w, height: h, fill: accent.transparentize(94%)))
    }
    for (y, label) in data.chart.y {
      place(dy: (1 - y) * h, line(length: w, stroke: 0.4pt + rule))
      place(dx: -22mm, dy: (1 - y) * h - 0.3em, box(width: 20mm, align(right, small(label))))
    }
    for (x, label) in data.chart.x {
      place(dx: x * w - 12mm, dy: h + 2mm, box(width: 24mm, align(center, small(label))))
    }
    for (i, points) in data.chart.lines.enumerate() {
      let at = points.map(((x, y)) => (x * w, (1 - y) * h))
      place(curve(stroke: pen(i), curve.move(at.first()), ..at.slice(1).map(curve.line)))
    }
  })
}))

#one-page(11pt)[
  #text(2em, weight: "bold", data.title)
  #v(-0.9em)
  #text(muted, data.subtitle)

  == The question
  #text(1.15em, typed(data.question))

  #block(fill: rgb("#fdf1e7"), stroke: (left: 2pt + rgb("#a84300")), inset: 0.7em, width: 100%, rich(data.caution))

  == What the model finds
  #list(..data.findings.map(typed))

  == #data.chart.title
  #chart
  #text(0.9em, table(
    columns: (auto, 1fr) + (auto,) * (5 + data.numbers.len()), stroke: lined, inset: (x: 0.45em, y: 0.42em),
    align: (x, y) => if x < 2 { left } else { right },
    table.header(..([], [Scenario], [Infections], [Deaths], [Peak], ..data.numbers.map(stacked), [Infections \ averted], [Deaths \ averted]).map(strong)),
    ..data.rows.enumerate().map(((i, row)) => (
      pad(top: 0.35em, line(length: 1.8em, stroke: pen(i))), typed(row.name),
      ..row.cells.map(((figure, note)) => if note == "" { figure } else [#figure \ #small(note)]),
    )).flatten(),
  ))
  #small[
    #data.notes
    #if data.chart.windows.len() > 0 [Shading marks the timed interventions.]
  ]
]
#pagebreak()
#one-page(10.5pt)[
  == What matters most
  #data.drivers.lead
  #grid(
    columns: (2fr, 1fr, 1fr, 1fr), row-gutter: 0.4em,
    ..data.drivers.bars.map(((name, share, label)) => {
      let bar = rect(width: calc.abs(share) * 100%, height: 0.7em, fill: rgb(if share < 0 { "#0072b2" } else { "#d55e00" }))
      (rich(name), ..if share < 0 { (align(right, bar), [~#label]) } else { (align(right)[#label~], bar) }, [])
    }).flatten(),
  )

  == Assumptions
  #text(0.92em, list(..data.scenarios.map(((name, change)) => [*#typed(name).* #rich(change).])))
  #text(0.8em, table(
    columns: (auto, auto, auto, auto, 1fr), stroke: lined, inset: (x: 0.5em, y: 0.27em), align: (left, right, left, left, left),
    table.header(..([In the baseline], [Value], if data.inputs.any(row => row.at(2) != "") [Range] else [], [Unit], [Source]).map(strong)),
    ..data.inputs.map(((name, ..rest)) => (rich(name), ..rest.map(typed))).flatten(),
  ))
  #small(data.more)

  == Known limits of the model
  #list(..data.limits.map(rich))

  == Source, and how to reproduce this
  #data.citation #data.credit

  Every input is attached to this PDF as `scenario.json`. Open that file from Share in #data.release, or run
  `lassalab brief scenario.json -o briefing.pdf`.
]
