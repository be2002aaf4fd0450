/* What the live charts share: a frame with a title and tools, and zoom, log axis and hidden lines. */
Lassa.charts = (() => {
  const { h, set, button } = Lassa.dom;
  const { store } = Lassa;

  /** `make(host)` builds the chart. Its `table` is left on the figure for the Numbers dialog. */
  function figure(name, heading, make, tools = [], below = []) {
    const host = h("div", { class: "plot" }), chart = make(host);
    const numbers = h("button", { type: "button", class: "tool", "data-numbers": true }, "Numbers");
    const node = h("figure", { id: `chart-${name}`, class: "chart" }, h("figcaption", null, heading, h("span", { class: "tools" }, tools, numbers)), host, below);
    node.table = chart.table;
    return { node, draw: chart.draw };
  }

  /** A figure of curves over time. `hiddenOption` names where the hidden lines are remembered. */
  function timeFigure(name, heading, hiddenOption, hiddenAtFirst, below) {
    const list = (value) => (Array.isArray(value) ? value : null);
    const hidden = () => list(store.option(hiddenOption)) ?? hiddenAtFirst();
    const zoom = () => { const z = list(store.option("chart.zoom")); return z?.[0] < z?.[1] && z[0] >= 0 ? z : null; };
    const onZoom = (range) => store.apply({ options: { "chart.zoom": range } });
    const onToggle = (id) => store.setOption(hiddenOption, hidden().includes(id) ? hidden().filter((other) => other !== id) : [...hidden(), id]);
    const isLog = () => store.option(`chart.log.${name}`) === true;
    const log = button("Log axis", () => store.setOption(`chart.log.${name}`, !isLog()), { class: "tool" });
    const whole = button("Zoom out", () => onZoom(null), { class: "tool" });
    const { node, draw } = figure(name, heading, (host) => Lassa.lines(host, { onToggle, onZoom }), [whole, log], below);
    return {
      node,
      draw({ lines, scenarios = [store.workspace], ...rest }) {
        const { spec } = store;
        set(log, { "aria-pressed": String(isLog()) });
        set(whole, { hidden: !zoom() });
        set(node, { "data-title": rest.title });
        const timed = new Map(scenarios.flatMap(({ scenario }) => scenario.interventions).map((item) => [[item.parameter, item.value, item.start, item.end].join(), item]));
        const bands = [...timed.values()].map((item) => {
          const parameter = spec.parameters.find((p) => p.name === item.parameter);
          return { ...item, label: `${parameter.label || parameter.symbol} ${Lassa.text.show(item.value)}` };
        });
        draw({ ...rest, spec, bands, zoom: zoom(), log: isLog(), key: [store.session.model, store.refit, rest.title],
               lines: lines.map((line) => ({ ...line, hidden: hidden().includes(line.id) })) });
      },
    };
  }

  /** Why the figures on screen are not those of the fields, or "" if they are. */
  function warning({ problem, result }) {
    const cause = problem ?? (store.mistyped() ? "A typed value needs correcting." : "");
    return cause && `${cause}${result ? " This is the last good result." : ""}`;
  }

  return { figure, timeFigure, warning };
})();
