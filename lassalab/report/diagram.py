"""A flow diagram as SVG: a row of boxes for each group, and an arrow for each pair that flows join."""

from xml.sax.saxutils import escape

from lassalab.model.expression import Call, Expr
from lassalab.model.model import Model
from lassalab.model.symbols import SUBSCRIPT
from lassalab.report import palette
from lassalab.report.typeset import plain, shown_rates

WIDTH, HEIGHT, PITCH, LANE, LEFT = 112, 54, 196, 26, 84
Ends = tuple[int | None, int | None]


def flow_diagram(model: Model) -> str:
    return _Drawing(model).svg()


def _per_head(rate: Expr, name: str) -> Expr | None:
    """`rate` without its factor `name`, if it has one."""
    if rate == name:
        return 1.0
    if isinstance(rate, Call) and rate.op in ("mul", "div"):
        for i, factor in enumerate(rate.args if rate.op == "mul" else rate.args[:1]):
            if (rest := _per_head(factor, name)) is not None:
                kept = (*rate.args[:i], *(() if rest == 1 and rate.op == "mul" else (rest,)), *rate.args[i + 1 :])
                return kept[0] if len(kept) == 1 else Call(rate.op, kept)
    return None


def _text(x: float, y: float, text: str, size: int = 14, anchor: str = "middle", colour: str = palette.INK) -> str:
    lowered = SUBSCRIPT.sub(r'<tspan baseline-shift="-25%" font-size="75%">\1</tspan>', escape(text))
    return f'<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}" fill="{colour}">{lowered}</text>'


class _Drawing:
    def __init__(self, model: Model) -> None:
        self.model, self.styles = model, palette.line_styles(model)
        self.parts: list[str] = []
        self.notes: list[str] = []
        self.place: dict[int, tuple[float, float]] = {}
        self.labels: dict[Ends, list[str]] = {}
        self.infecting: set[Ends] = set()
        for ends, flow, rate in zip(model.ends, model.file.flows, shown_rates(model)[0], strict=True):
            share = _per_head(rate, flow.source) if flow.source else rate
            label = f"{plain(model, rate)} in all" if share is None else plain(model, share)
            self.labels.setdefault(ends, []).append(label)
            if flow.kind in ("infection", "import"):
                self.infecting.add(ends)

    def svg(self) -> str:
        y = 0.0
        for group in self.model.groups:
            y = self.row(group.label, list(group.members), y)
        for source, target in list(self.labels):  # between groups
            assert source is not None and target is not None
            (x1, y1), (x2, y2) = self.place[source], self.place[target]
            edge = HEIGHT / 2 if y2 > y1 else -HEIGHT / 2
            self.arrow(
                (source, target), [(x1 + 48, y1 + edge), (x2 + 48, y2 - edge)], (x1 + x2) / 2 + 64, (y1 + y2) / 2, 0
            )
        for i, note in enumerate(self.notes):
            y += 24
            self.parts.append(_text(0, y, f"({i + 1})  {note}", anchor="start"))
        longest = max((len(note) for note in self.notes), default=0)
        width = max(LEFT + PITCH * max(len(g.members) for g in self.model.groups) - 50, min(1600, 8 * longest + 40))
        markers = "".join(
            f'<marker id="m{colour[1:]}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" '
            f'orient="auto"><path d="M0 0L8 4L0 8z" fill="{colour}"/></marker>'
            for colour in (palette.MUTED, palette.RED)
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y + 14}" viewBox="0 0 {width} {y + 14}" '
            f'font-family="Inter, system-ui, sans-serif"><defs>{markers}</defs>{"".join(self.parts)}</svg>'
        )

    def row(self, title: str, members: list[int], top: float) -> float:
        """Draw one group below `top`, and return where it ends."""
        column = {member: i for i, member in enumerate(members)}
        inside = [(s, t) for s, t in self.labels if s in column and t in column and s is not None and t is not None]
        inside.sort(key=lambda ends: abs(column[ends[1]] - column[ends[0]]))
        above = [(s, t) for s, t in inside if column[t] > column[s] + 1]
        below = [(s, t) for s, t in inside if column[t] < column[s]]
        entering = any((None, member) in self.labels for member in members[1:])
        clear = 44 if entering else 0
        y = top + 34 + clear + LANE * len(above) + HEIGHT / 2
        upper, lower = y - HEIGHT / 2, y + HEIGHT / 2
        self.parts.append(_text(0, top + 16, title, 15, "start", palette.MUTED))
        for member in members:
            x = LEFT + WIDTH / 2 + PITCH * column[member]
            self.place[member] = x, y
            self.box(self.model.compartments[member], x, y)
            self.arrow((member, None), [(x, lower), (x, lower + 24)], x, lower + 40, 20)
            if column[member]:
                self.arrow((None, member), [(x, upper - 24), (x, upper)], x, upper - 30, 16)
                start, end = x - PITCH + WIDTH / 2, x - WIDTH / 2
                self.arrow((members[column[member] - 1], member), [(start, y), (end, y)], (start + end) / 2, y - 9, 10)
            else:
                self.arrow((None, member), [(14, y), (LEFT, y)], LEFT / 2 + 4, y - 9, 9)
        for lanes, edge, first, step in ((above, upper, clear, -LANE), (below, lower, 32, LANE)):
            for lane, ends in enumerate(lanes):
                level = edge + step * (lane + 1) + first * step / LANE
                inset = (44 - 7 * (lane % 5)) if step < 0 else 52
                x1, x2 = self.place[ends[0]][0] + inset, self.place[ends[1]][0] - inset
                self.arrow(
                    ends,
                    [(x1, edge), (x1, level), (x2, level), (x2, edge)],
                    (x1 + x2) / 2,
                    level + (16 if step > 0 else -7),
                    30,
                )
        return lower + 56 + LANE * len(below)

    def box(self, name: str, x: float, y: float) -> None:
        colour, label = self.styles[name][0], self.model.quantities[name].label
        self.parts += [
            f'<rect x="{x - WIDTH / 2}" y="{y - HEIGHT / 2}" width="{WIDTH}" height="{HEIGHT}" rx="8" '
            f'fill="{colour}" fill-opacity="0.12" stroke="{colour}" stroke-width="1.5"/>',
            _text(x, y - 5, label[:22], 13 if len(label) < 15 else 10),
            _text(x, y + (15 if label else 5), self.model.symbol(name), 15),
        ]

    def arrow(self, ends: Ends, points: list[tuple[float, float]], x: float, y: float, room: int) -> None:
        """Draw the flows between `ends`, if any. A label longer than `room` goes below the diagram."""
        if ends not in self.labels:
            return
        label = " + ".join(self.labels.pop(ends))
        if len(label.replace("_", "")) > room:
            self.notes.append(label)
            label = f"({len(self.notes)})"
        colour = palette.RED if ends in self.infecting else palette.MUTED
        path = " ".join(f"{px},{py}" for px, py in points)
        self.parts += [
            (
                f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="1.5" '
                f'marker-end="url(#m{colour[1:]})"/>'
            ),
            _text(x, y, label),
        ]
