#let report = json("report.json")
#let tones = (pass: rgb("#1e7b3c"), fail: rgb("#b3261e"), warning: rgb("#946200"))
#let grey = rgb("#555b63")
#let rule = 0.4pt + rgb("#c9cdd3")
#let aside(body) = text(size: 7.5pt, fill: grey, body)
// An id may break after a point, and a hash within its long run of characters.
#let wrapping(cell) = cell.replace(regex("[a-z0-9]\\.[a-z]"), m => m.text.slice(0, 2) + "\u{200b}" + m.text.slice(2))
#let in-pieces(cell) = cell.replace(regex("[0-9a-f]{16}"), m => m.text + "\u{200b}")

#set document(title: report.name)
#set text(size: 9.5pt, font: "Libertinus Serif")
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context aside(grid(
    columns: (1fr, auto),
    gutter: 1em,
    report.name.clusters().slice(0, calc.min(70, report.name.clusters().len())).join() + " · " + report.word + " · input " + report.digest,
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#set heading(numbering: "1.1")
#set table(stroke: (x, y) => (bottom: rule), inset: (x: 4pt, y: 3pt))
#show table: set text(size: 8.5pt)
#set table.cell(breakable: false)

#table(
  columns: (1fr, 1fr, 1fr),
  stroke: 0.6pt,
  inset: 6pt,
  table.cell(colspan: 3)[#text(size: 17pt, weight: "bold", report.name) \ #report.subtitle · input #report.digest],
  table.cell(colspan: 3, fill: tones.at(report.tone).lighten(90%))[
    #text(size: 13pt, weight: "bold", fill: tones.at(report.tone), report.word) \ #text(size: 9.5pt, report.sentence)
    #for line in report.caveats [ \ #text(size: 9.5pt, line)]
  ],
  ..if report.project.title != "" or report.project.revision != "" {
    (table.cell(colspan: 2)[#aside("Project") \ #report.project.title], [#aside("Revision") \ #report.project.revision])
  },
  ..(("Prepared by", report.project.author), ("Checked by", report.project.checker), ("Date", "")).map(((label, name)) => [#aside(label) #name #v(9mm)]),
)
#if report.picture != none { align(center, image(report.picture, width: 100%, height: 105mm, fit: "contain")) }
#outline(title: "Contents", depth: 1)
#pagebreak()

#let fitted(body) = layout(room => {
  let width = measure(body).width
  if width > room.width { scale(room.width / width * 100%, reflow: true, box(width: width, body)) } else { body }
})

#let setters = (
  heading: body => heading(body),
  subheading: body => heading(level: 2, body),
  text: body => block(sticky: true, body),
  bullets: body => list(..body),
  warnings: body => text(fill: tones.warning.darken(25%), list(..body)),
  picture: body => align(center, image(body, width: 100%, height: 95mm, fit: "contain")),
  view: body => if body != none { image(body, width: 100%) },
  plots: body => if body.len() == 1 { align(center, image(body.first(), height: 48mm)) } else {
    grid(columns: (1fr, 1fr), gutter: 6pt, ..body.map(file => image(file, width: 100%)))
  },
  figures: body => for (title, file) in body {
    block(breakable: false, width: 100%, [#strong(title) #align(center, layout(room => {
      let whole = image(file)
      let (width, height) = measure(whole)
      scale(calc.min(0.75, room.width / width, 105mm / height) * 100%, reflow: true, box(width: width, height: height, whole))
    }))])
  },
  bars: body => table(
    columns: (1fr, auto, auto, 28mm, auto, auto),
    align: (left + horizon, right + horizon, right + horizon, left + horizon, right + horizon, left + horizon),
    table.header(..("check", "demand", "capacity", "utilisation", "", "result").map(strong)),
    ..for row in body {
      let bar = box(width: 100%, height: 7pt, fill: luma(235), {
        place(rect(width: row.share * 100%, height: 7pt, fill: tones.at(row.tone)))
        place(dx: 100% / 1.5, dy: -1.5pt, rect(width: 0.7pt, height: 10pt, fill: black))
      })
      ([#row.key \ #aside(row.about)], row.demand, row.capacity, bar, row.utilisation, text(fill: tones.at(row.tone), row.outcome))
    },
  ),
  inputs: body => {
    let tables = body.map(((name, rows)) => block(breakable: rows.len() > 25, below: 8pt, table(
      // A long value must leave its key some room.
      columns: if rows.any(((_, value)) => value.len() > 40) { (2fr, 3fr) } else { (1fr, auto) },
      inset: (x: 3pt, y: 2pt),
      table.header(table.cell(colspan: 2, strong(name))),
      ..rows.flatten().map(wrapping).map(in-pieces),
    )))
    let (sides, heights) = (((), ()), (0, 0))
    for (made, (_, rows)) in tables.zip(body) {
      let side = int(heights.at(1) < heights.at(0))
      sides.at(side).push(made)
      heights.at(side) += rows.len() + 2
    }
    grid(columns: (1fr, 1fr), gutter: 8mm, ..sides.map(side => side.join()))
  },
  grid: body => block(breakable: body.rows.len() > 12, {
    if body.title != "" { block(sticky: true, below: 5pt, strong(body.title)) }
    table(
      columns: body.headings.map(name => if name == "reason" { 1fr } else { auto }),
      align: body.headings.map(name => if name in body.numeric { right } else { left }),
      table.header(..body.headings.map(strong)),
      ..for (k, row) in body.rows.enumerate() {
        row.map(cell => text(fill: if k in body.flagged { tones.fail } else { black }, wrapping(cell)))
      },
    )
    for note in body.notes { block(spacing: 5pt, aside(note)) }
  }),
  steps: body => for step in body {
    block(breakable: false, width: 100%, stroke: (bottom: rule), inset: (bottom: 5pt), spacing: 5pt, {
      let about = [#step.title #aside(step.key + if step.where != "" { " · " + step.where })]
      grid(columns: (1fr, auto), gutter: 1em, about, box(width: calc.min(70, step.source.len() * 1.4) * 1mm, align(right, aside(step.source))))
      let shown(line) = box(math.equation(math.display(eval(line, mode: "math"))))
      set text(top-edge: "bounds", bottom-edge: "bounds")
      block(inset: (left: 4mm), above: 5pt, layout(room => {
        let whole = shown(step.lines.join(" "))
        if measure(whole).width <= room.width { whole } else { stack(spacing: 5pt, ..step.lines.map(line => fitted(shown(line)))) }
      }))
    })
  },
)
#for block in report.blocks { setters.at(block.kind)(block.body) }
