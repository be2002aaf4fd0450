/* Pinned scenarios, timed interventions, and the live chart that overlays them. */
(() => {
  const { h, set, plain, byId, button, select, rebuild } = Lassa.dom;
  const { readWithin, exact, dateOf, timeOf, when } = Lassa.text;
  const { store, server, charts } = Lassa;
  const name = h("input", { id: "scenario-name", type: "text", placeholder: "Name these settings", "aria-label": "Scenario name" });
  const pinFault = h("p", { class: "fault", role: "alert" }), pins = h("ul", { class: "pins" }), timed = h("div", { class: "stack tight" });
  const add = button("Add a timed intervention", addIntervention), warning = h("p", { class: "notice", role: "status" }), title = h("h2");
  const horizons = h("span"), adopt = button("", extend), mismatch = h("div", { id: "horizons", class: "notice row" }, horizons, adopt);
  const chart = charts.timeFigure("scenarios", title, "chart.hiddenScenarios", () => []);
  let others = null, asked = null; // the other scenarios' curves, from Python

  /** Every scenario is compared up to the baseline's horizon, which a pinned baseline keeps. */
  function horizon() {
    const baseline = others?.model === store.session.model && others.curves.find((curve) => curve.baseline).name;
    return (store.workspace.pinned.find((p) => p.name === baseline) ?? store.workspace).scenario.horizon;
  }

  function extend() {
    store.change(() => { for (const { scenario } of store.workspace.pinned) scenario.horizon = store.scenario.horizon; });
  }

  function pin(event) {
    event.preventDefault();
    const { pinned, variant, scenario } = store.workspace, { pinned: most, name_characters: longest } = Lassa.constants.limits;
    const text = name.value.trim() || (pinned.length ? `Option ${pinned.length}` : "Baseline");
    const mistyped = timed.querySelector("[data-invalid]") || store.mistyped();
    pinFault.textContent = mistyped ? "A typed value needs correcting first."
      : pinned.some((p) => p.name === text) ? "That name is taken. Choose another."
      : text.length > longest ? `A name has at most ${longest} characters. Shorten it.`
      : pinned.length >= most ? `At most ${most} scenarios can be pinned. Remove one first.` : "";
    if (pinFault.textContent) return;
    name.value = "";
    store.change(() => pinned.push({ name: text, variant, scenario: structuredClone(scenario) }));
  }

  /** Long names are cut on the chart, so then each gets a number, which its pin repeats. */
  function numbered(text) {
    const names = store.workspace.pinned.map((p) => p.name);
    return names.includes(text) && names.some((other) => other.length > 16) ? `${names.indexOf(text) + 1}. ${text}` : text;
  }

  /** Ranges belong to the whole comparison, so they stay, unless the scenario rests on another fit or on none. */
  function load(variant, scenario) {
    const fits = ({ origins }) => JSON.stringify([...new Set(Object.values(origins))].sort());
    const { ranges, correlation } = fits(scenario) === fits(store.scenario) ? store.scenario : scenario;
    store.apply({ variant, scenario: { ...scenario, ranges, correlation } });
  }

  const pinItem = ({ name: text, variant, scenario }, i) => h("li", null,
    h("i", { style: `background:${Lassa.constants.colours.series[i]}` }), h("span", null, numbered(text)),
    button("Load", () => load(variant, scenario), { class: "tool", "aria-label": `Load ${text}` }),
    button("×", () => store.change(() => store.workspace.pinned.splice(i, 1)), { class: "tool", "aria-label": `Remove ${text}` }));

  /** A value that makes a difference: a control on, or pushed as far again if it is on; anything else halved. */
  function suggested(parameter) {
    const now = store.scenario.values[parameter], control = store.spec.controls.find((c) => c.parameter === parameter);
    const { min, max, high } = store.spec.parameters.find((p) => p.name === parameter), step = control && control.on - control.off;
    const wanted = control ? [(control.on - now) * step > 0 ? control.on : Number((now + step).toPrecision(3)), control.off] : [now / 2, high / 2];
    return [...wanted, high].map((value) => Math.min(max, Math.max(min, value))).find((value) => value !== now) ?? now;
  }

  function addIntervention() {
    const { interventions } = store.scenario, { controls, parameters } = store.spec;
    const parameter = controls[0]?.parameter ?? parameters[0].name, at = (share) => (horizon() > 20 ? Math.round(share * horizon()) : share * horizon());
    store.change(() => interventions.push({ parameter, value: suggested(parameter), start: at(0.1), end: at(0.5) }));
  }

  function interventionRow(item, i) {
    const { spec } = store, fault = h("span", { class: "fault", role: "alert" });
    const text = (value) => h("input", { type: "text", inputmode: "decimal", value: exact(value), onchange: commit });
    const time = (t) => (spec.startDate ? h("input", { type: "date", value: dateOf(spec, t).toISOString().slice(0, 10), onchange: commit }) : text(t));
    const choose = () => { value.value = exact(suggested(parameter.value)); commit(); };
    const parameter = select({ onchange: choose }, spec.parameters.map((p) => [p.name, p.label || p.symbol]), item.parameter);
    const value = text(item.value), start = time(item.start), end = time(item.end);

    function readTime(input) {
      if (!spec.startDate) return readWithin(input.value, { min: 0, max: spec.horizon.max });
      const t = timeOf(spec, input.valueAsNumber);
      if (!(t >= 0)) throw new Error(`Enter a date from ${when(spec, 0)} on.`);
      return t;
    }
    function commit() {
      try {
        const next = { parameter: parameter.value, value: readWithin(value.value, spec.parameters[parameter.selectedIndex]), start: readTime(start), end: readTime(end) };
        if (next.end <= next.start) throw new Error("It must end after it starts.");
        fault.textContent = next.start >= horizon() ? "This starts after the horizon, so it has no effect."
          : next.value === store.scenario.values[next.parameter] ? "This is the value that its slider has already." : "";
        set(fault, { "data-invalid": false });
        store.change(() => { store.scenario.interventions[i] = next; });
      } catch ({ message }) {
        set(fault, { "data-invalid": true }).textContent = `${message} Its last good values are in use.`;
      }
    }
    const unit = spec.startDate ? "" : ` ${spec.timeUnit}`, labelled = (label, input) => h("label", null, h("span", null, label), input);
    const remove = button("Remove", () => store.apply({ interventions: store.scenario.interventions.toSpliced(i, 1) }), { class: "tool", "aria-label": `Remove intervention ${i + 1}` });
    return h("div", { class: "timed fields", role: "group", "aria-label": `Intervention ${i + 1}` },
      labelled("Set", parameter), labelled("to", value), labelled(`from${unit}`, start), labelled(`until${unit}`, end), remove, fault);
  }

  function drawChart() {
    const current = store.current(), { spec } = store, text = charts.warning(current);
    plain(warning, text);
    set(byId("scenarios"), { "data-stale": Boolean(text) });
    const known = others?.model === store.session.model ? others : { curves: [] };
    const lines = known.curves.filter((curve) => !curve.live).map((curve) => ({ ...curve, id: curve.name, label: curve.name, short: numbered(curve.name), literal: true }));
    const until = horizon(), differs = until !== store.scenario.horizon;
    set(byId("scenarios"), { "data-until": when(spec, until, 6) });
    set(mismatch, { hidden: !differs });
    plain(horizons, `Scenarios are compared up to ${when(spec, until)}, the horizon that the baseline was pinned with.`);
    plain(adopt, `Compare up to ${when(spec, store.scenario.horizon)}`);
    const result = differs ? Lassa.preview.compute(spec, { ...store.scenario, horizon: until }) : current.result;
    // Settings that were pinned become a line of their own as soon as they are changed.
    if (result && !(known.key === store.key() && !known.curves.some((curve) => curve.live))) {
      lines.push({ id: "@current", label: "Current settings", colour: Lassa.constants.colours.series[lines.length],
                   time: result.time, values: Lassa.preview.infectedOf(spec, result) });
    }
    const heading = `Infected ${spec.groups[0].label.toLowerCase()}`;
    plain(title, heading);
    if (lines.length) chart.draw({ title: heading, lines, margin: 13, scenarios: [store.workspace, ...store.workspace.pinned] });
  }

  server.whenSettled(async () => {
    const { model, view } = store.session, key = store.key(), wanted = view === "scenarios" && Lassa.panels.key();
    if (!wanted || wanted === asked) return;
    asked = wanted;
    try {
      const { curves } = await server.askPatiently("scenario-curves", server.request());
      if (asked === wanted) store.change(() => { others = { model, key, curves }; });
    } catch (error) { // the table below reports it
      if (error instanceof server.Unreachable) asked = null;
    }
  });

  store.subscribe(() => {
    if (store.session.view !== "scenarios") return;
    const { pinned } = store.workspace, { interventions } = store.scenario, { model } = store.session;
    rebuild(pins, [model, pinned], () => pinned.map(pinItem));
    rebuild(timed, [model, store.refit, interventions.length], () => [interventions.map(interventionRow),
      interventions.length > 1 && h("p", { class: "aside" }, "Where two overlap on one parameter, the lower in this list wins.")]);
    set(add, { disabled: interventions.length >= Lassa.constants.limits.interventions || !store.spec.parameters.length });
    drawChart();
  });

  document.addEventListener("lassa:start", () => byId("scenarios").append(
    h("div", { class: "row" }, h("form", { class: "row", onsubmit: pin }, name, h("button", { class: "primary" }, "Pin")), add, pins),
    pinFault, timed, warning, mismatch, chart.node));
})();
