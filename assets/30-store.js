/* The page's one piece of state: a session (lassalab/scenario/session.py), and the result for it.
   Events change it through `change`; everything on screen is redrawn from it, at most once a frame. */
Lassa.store = (() => {
  const OWN = "@own";
  const listeners = [];
  const specs = new Map();
  const results = new Map(); // the last good result of each tab
  let drawn = false, dirty = false;

  const store = {
    OWN,
    session: null,
    held: false, // a slider is under a finger or the mouse
    moved: null, // the name of the slider that moved last
    invalid: new Map(), // `${model}/${field}` -> {text, message}, for what was typed but cannot be used
    refit: 0, // raised when axes should be fitted afresh

    addSpec: (model, spec) => specs.set(`${model}/${spec.variant ?? ""}`, spec),
    specOf: (model, variant) => specs.get(`${model}/${variant ?? ""}`),
    get spec() { return store.specOf(store.session.model, store.workspace.variant); },
    get scenario() { return store.workspace.scenario; },
    get workspace() { return (store.session.workspaces[store.session.model] ??= blank(store.session.model)); },
    option: (name, fallback) => store.workspace.options[name] ?? fallback,
    setOption: (name, value) => store.change(() => { store.workspace.options[name] = value; }),
    subscribe: (listener) => listeners.push(listener),
  };

  /** Every value is spelled out, so that a link keeps its meaning if a default is ever revised. */
  store.complete = (spec, scenario = {}) => {
    const defaults = (list) => Object.fromEntries(list.map((q) => [q.name, q.value]));
    return {
      values: { ...defaults(spec.parameters), ...scenario.values },
      initial: { ...defaults(spec.compartments), ...scenario.initial },
      horizon: scenario.horizon ?? spec.horizon.value,
      interventions: scenario.interventions ?? [],
      ranges: scenario.ranges ?? Object.fromEntries(spec.parameters.filter((p) => p.range).map((p) => [p.name, p.range])),
      correlation: scenario.ranges ? scenario.correlation ?? null : spec.correlation,
      origins: scenario.origins ?? {},
    };
  };

  const blank = (model) => ({ variant: null, scenario: store.complete(store.specOf(model)), pinned: [], options: {} });

  store.open = (session) => {
    for (const [model, workspace] of Object.entries(session.workspaces)) {
      for (const kept of [workspace, ...workspace.pinned]) kept.scenario = store.complete(store.specOf(model), kept.scenario);
    }
    results.clear();
    store.invalid.clear();
    store.refit++;
    store.change(() => { store.session = session; });
  };

  /** A frame's first change is drawn at once, while the browser would only be waiting for the screen.
      Further changes in that frame are drawn together in the next. */
  store.change = (edit) => {
    edit?.();
    dirty = true;
    if (drawn) return;
    drawn = true;
    queueMicrotask(() => {
      dirty = false;
      for (const listener of listeners) listener();
    });
    requestAnimationFrame(() => {
      drawn = false;
      if (dirty) setTimeout(() => dirty && store.change());
    });
  };

  /** The table of the scenario that holds a quantity. The horizon sits in the scenario itself. */
  const holder = (quantity, scenario) =>
    quantity === store.spec.horizon ? scenario : "population" in quantity ? scenario.initial : scenario.values;
  store.valueOf = (quantity, scenario = store.scenario) => holder(quantity, scenario)[quantity.name];
  store.fieldOf = (quantity) => `${store.session.model}/${quantity === store.spec.horizon ? "" : quantity.name}`;

  const invalidIn = (model) => [...store.invalid.keys()].filter((field) => field.startsWith(`${model}/`));
  store.mistyped = () => invalidIn(store.session.model).length > 0;
  store.forgetMistyped = (model) => invalidIn(model).forEach((field) => store.invalid.delete(field));

  store.setValue = (quantity, value) => store.change(() => {
    holder(quantity, store.scenario)[quantity.name] = value;
    delete store.scenario.origins[quantity.name];
    store.invalid.delete(store.fieldOf(quantity));
    store.moved = quantity.name;
  });

  /** Presets, lessons and buttons in views all act through this, in one step, so nothing can race. */
  store.apply = (patch) => store.change(() => {
    const { session } = store;
    session.model = patch.model ?? session.model;
    session.view = patch.view ?? session.view;
    const { workspace } = store;
    if (patch.reset) {
      const { ranges, correlation, origins } = store.scenario;
      const keep = patch.keepRanges && !Object.keys(origins).length; // a fit's ranges go with its values
      workspace.scenario = store.complete(store.spec, keep ? { ranges, correlation } : {});
    }
    if ("variant" in patch) workspace.variant = patch.variant;
    if (patch.scenario) workspace.scenario = store.complete(store.spec, structuredClone(patch.scenario));
    for (const [name, value] of Object.entries(patch.set ?? {})) {
      store.setValue([...store.spec.parameters, ...store.spec.compartments].find((q) => q.name === name), value);
    }
    for (const key of ["horizon", "interventions", "ranges"]) workspace.scenario[key] = structuredClone(patch[key]) ?? workspace.scenario[key];
    if (patch.ranges) workspace.scenario.correlation = patch.correlation ?? null;
    Object.assign(workspace.scenario.origins, patch.origins);
    for (const [name, value] of Object.entries(patch.options ?? {})) {
      if (value === null) delete workspace.options[name];
      else workspace.options[name] = value;
    }
    if (patch.reset || patch.scenario) {
      store.forgetMistyped(session.model);
      delete workspace.options["chart.zoom"];
      store.moved = null;
    }
    store.refit++;
  });

  /** What a result depends on. A reply is used only while this still matches, so a late one is dropped. */
  store.key = () => {
    const { values, initial, horizon, interventions } = store.scenario;
    const revision = store.spec.revision ?? 0;
    return JSON.stringify([store.session.model, revision, store.workspace.variant, values, initial, horizon, interventions]);
  };

  /** {result, source, problem}. Where there is a `problem`, `result` is the last good one, if any. */
  store.current = () => {
    const key = store.key(), { model } = store.session, { spec } = store;
    const earlier = results.get(model);
    if (earlier?.key === key) return earlier;
    const usable = earlier && earlier.revision === spec.revision ? earlier : null;
    const result = Lassa.preview.compute(spec, store.scenario);
    const problem = result ? null : "These values could not be solved in the browser.";
    // `confirmed` is the latest result from Python, which fills what a preview cannot.
    const entry = { key, revision: spec.revision, source: "browser", problem, result: result ?? usable?.result,
                    lastGood: usable?.result, confirmed: usable?.confirmed };
    results.set(model, entry);
    return entry;
  };

  store.confirm = (key, result, problem) => {
    if (key !== store.key()) return;
    const entry = store.current();
    const update = problem ? { result: entry.lastGood } : { result, confirmed: result };
    store.change(() => Object.assign(entry, update, { source: "python", problem }));
  };

  return store;
})();
