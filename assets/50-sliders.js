/* The side panel: presets, and a slider with a typed value for every quantity.
   The inputs are the browser's own, so touch, keyboard and screen readers work as they do elsewhere. */
Lassa.sliders = (host) => {
  const { h, set, write, rich, button, select, rebuild } = Lassa.dom;
  const { readWithin, exact, caption, show } = Lassa.text;
  const { store } = Lassa;
  const STOPS = 200;
  let rows = [], presets, chosenFor;

  function positionOf(q, value) {
    if (q.zero && value <= 0) return 0;
    const first = q.zero ? 1 : 0;
    const share = q.log ? Math.log(value / q.low) / Math.log(q.high / q.low) : (value - q.low) / (q.high - q.low);
    return first + Math.round(Math.min(1, Math.max(0, share || 0)) * (STOPS - first));
  }

  /** The stop nearest the published value gives that value exactly; others are rounded for reading. */
  function valueAt(q, position) {
    if (q.zero && position === 0) return 0;
    const first = q.zero ? 1 : 0, share = (position - first) / (STOPS - first);
    if (share === 0 || share === 1) return share ? q.high : q.low;
    if (position === positionOf(q, q.value)) return q.value;
    const value = q.log ? q.low * (q.high / q.low) ** share : q.low + share * (q.high - q.low);
    const rounded = q === store.spec.horizon && value > 60 ? Math.round(value) : Number(value.toPrecision(q.log ? 3 : 6));
    return Math.min(q.max, Math.max(q.min, rounded));
  }

  function row(q) {
    const id = q === store.spec.horizon ? "horizon" : `q-${q.name}`, field = store.fieldOf(q);
    const typed = h("input", { id: `${id}-value`, type: "text", inputmode: "decimal", autocomplete: "off", spellcheck: "false",
                               "aria-describedby": `${id}-note` });
    const range = h("input", { id: `${id}-slider`, type: "range", min: 0, max: STOPS, "aria-label": caption(q) });
    const note = h("span", { id: `${id}-note` }), undo = button("", () => store.setValue(q, q.value), { class: "undo" });
    const node = h("div", { class: "slider" }, rich("label", { for: typed.id }, caption(q)), typed, range, h("small", null, note, undo));
    range.addEventListener("input", () => store.setValue(q, valueAt(q, Number(range.value))));
    range.addEventListener("pointerdown", () => { store.held = true; });
    typed.addEventListener("input", () => { typed.editing = true; });
    const commit = () => {
      if (!typed.editing) return;
      typed.editing = false;
      try {
        store.setValue(q, readWithin(typed.value, q));
      } catch ({ message }) {
        store.change(() => store.invalid.set(field, { text: typed.value, message }));
      }
    };
    for (const event of ["change", "blur"]) typed.addEventListener(event, commit);
    typed.addEventListener("keydown", (event) => { // Escape takes back what is being typed, and does nothing more
      if (event.key !== "Escape" || !typed.editing) return;
      event.stopPropagation();
      store.change(() => { typed.editing = false; });
    });

    let shown;
    rows.push(() => {
      const value = store.valueOf(q), fault = store.invalid.get(field), origin = store.scenario.origins[q.name];
      if (!typed.editing && typed.value !== (fault?.text ?? exact(value))) typed.value = fault?.text ?? exact(value);
      const state = `${value}|${fault?.message}|${origin}`;
      if (state === shown) return;
      shown = state;
      const changed = value !== q.value, position = positionOf(q, value);
      // Several stops can round to one value; moving the thumb back would trap the arrow keys.
      if (!range.placed || valueAt(q, Number(range.value)) !== value) range.value = position;
      range.placed = true;
      set(range, { "aria-valuetext": `${exact(value)} ${q.unit}`.trim(), style: `--filled:${(100 * range.value) / STOPS}%` });
      set(typed, { "aria-invalid": fault && "true" });
      set(node, { "data-changed": changed, "data-invalid": Boolean(fault) });
      const text = fault?.message ?? [q.unit, origin ?? (changed ? "Changed" : q.source)].filter(Boolean).join(" · ");
      write(set(note, { role: fault && "alert", title: text }), text);
      set(undo, { hidden: !changed && !fault, title: `Back to ${exact(q.value)}. ${q.source}`, "aria-label": `Reset ${caption(q)}` });
      write(undo, `↺ ${show(q.value)}`);
    });
    return node;
  }

  const presetsOf = (spec) => [{ label: spec.published ? "Default values" : "Starting values", set: {} }, ...spec.presets];

  /** A preset that only sets controls is a policy, so it applies on top of any fitted values. */
  function withFit(spec, preset) {
    const { values, initial, origins, ranges, correlation, horizon } = store.scenario, names = Object.keys(preset.set), fitted = Object.keys(origins);
    const policy = names.length && names.every((name) => !origins[name] && spec.controls.some((control) => control.parameter === name));
    if (!policy || !fitted.length) return preset;
    const estimates = Object.fromEntries(fitted.map((name) => [name, values[name] ?? initial[name]]));
    return { set: { ...estimates, ...preset.set }, horizon: preset.horizon ?? horizon, origins, ranges, correlation };
  }

  /** Worked out from the values each time, so a preset's name cannot outlive an edit. */
  function matchingPreset(spec) {
    const same = ({ set: values, horizon }) => store.scenario.horizon === (horizon ?? spec.horizon.value)
      && [...spec.parameters, ...spec.compartments].every((q) => store.valueOf(q) === (values[q.name] ?? q.value));
    return presetsOf(spec).findIndex((preset) => same(withFit(spec, preset)));
  }

  /** Reset, or a preset that drops a fit, offers Undo until anything else changes. */
  let undone = null;
  const mayUndo = () => undone?.key === store.key();
  function undoably(patch) {
    const before = structuredClone(store.scenario), key = store.key();
    store.apply(patch);
    undone = key === store.key() ? null : { before, key: store.key() };
  }
  const reset = button("Reset", () => (mayUndo() ? store.apply({ scenario: undone.before }) : undoably({ reset: true, keepRanges: true })), { id: "reset" });

  function build(spec, chosen) {
    rows = [];
    function choose() {
      const { interventions, origins } = store.scenario, preset = withFit(spec, presetsOf(spec)[presets.value]);
      const apply = Object.keys(origins).length && !preset.origins ? undoably : store.apply;
      apply({ reset: true, keepRanges: true, interventions, ...preset });
    }
    presets = select({ id: "preset", "aria-label": "Preset", onchange: choose }, presetsOf(spec).map(({ label }, i) => [i, label]));
    presets.append(h("option", { value: -1, hidden: true }, "Your values"));
    const variants = Object.entries(spec.variants).map(([name, { label }]) => [name, `Equations: ${label}`]);
    const onchange = (event) => store.apply({ variant: event.target.value || null });
    const fold = (title, quantities) => quantities.length > 0 && h("details", null, h("summary", null, title), quantities.map(row));
    return [
      h("div", { class: "presets" }, presets, reset),
      variants.length > 0 && select({ id: "variant", "aria-label": "Equations", onchange },
        [["", spec.published ? "Equations: as printed" : "Equations: as written"], ...variants], spec.variant ?? ""),
      spec.variant && rich("p", { class: "aside" }, spec.variants[spec.variant].note),
      spec.parameters.filter((p) => (chosen ? chosen.includes(p.name) : p.key)).map(row),
      !chosen && [fold("All other parameters", spec.parameters.filter((p) => !p.key)),
                  fold("Initial state and horizon", [spec.horizon, ...spec.compartments])],
    ];
  }

  for (const event of ["pointerup", "pointercancel", "blur"]) {
    window.addEventListener(event, () => store.held && store.change(() => { store.held = false; }));
  }

  // On a phone the panel is a sheet, open at first only in the views that follow a drag.
  const toggle = Lassa.dom.byId("side-toggle"), folded = {};
  const isFolded = () => folded[store.session.view] ?? !["explore", "scenarios"].includes(store.session.view);
  toggle.addEventListener("click", () => store.change(() => { folded[store.session.view] = !isFolded(); }));

  store.subscribe(() => {
    const { spec } = store;
    rebuild(host, [store.session.model, spec.variant, spec.revision, chosenFor?.()], () => build(spec, chosenFor?.()));
    if (Number(presets.value) !== matchingPreset(spec)) presets.value = matchingPreset(spec);
    if (!mayUndo()) undone = null;
    write(reset, undone ? "Undo" : "Reset");
    set(toggle.parentElement, { "data-folded": isFolded() });
    write(toggle, isFolded() ? "Show sliders" : "Hide sliders");
    for (const update of rows) update();
  });

  /** `choose()` returns the only parameters to show, or null for the usual panel. */
  return { only: (choose) => { chosenFor = choose; } };
};
