/* The editor for a visitor's own model. The text lives in the session; the server only checks it. */
(() => {
  const { h, set, plain, byId, button, select, pool } = Lassa.dom;
  const { store, server, shell, dialog } = Lassa;
  const DRAFT = "lassalab-draft-1";
  const text = h("textarea", { id: "source", wrap: "off", spellcheck: "false", autocapitalize: "off", "aria-label": "Model file", "aria-describedby": "source-error" });
  const gutter = h("div", { class: "gutter", "aria-hidden": "true" }), error = h("p", { id: "source-error", class: "notice", role: "alert" });
  const use = button("Use this model", () => check(new Blob([text.value])), { class: "primary" });
  let faultLine = null, loaded = null, doubted = null, shownSource;

  function drawGutter() {
    pool(gutter, Math.min(5000, text.value.split("\n").length), () => h("div")).forEach((line, i) => plain(set(line, { "data-fault": i + 1 === faultLine }), String(i + 1)));
    gutter.scrollTop = text.scrollTop;
  }

  function edited() {
    if (!use.disabled) plain(use, "Use this model");
    try { sessionStorage.setItem(DRAFT, text.value); } catch { /* storage is off or full */ }
    drawGutter();
  }

  /** False if the visitor chose to keep changes that have not been used yet. */
  const mayReplace = () => [loaded, store.session.source, ""].includes(text.value) || confirm("Replace the text in the editor? Its changes have not been used yet.");

  function load(source) {
    [text.value, loaded, faultLine, error.textContent] = [source, source, null, ""];
    edited();
  }

  async function startFrom(id) {
    await server.ask("source", { id }).then(({ source }) => load(source), ({ message }) => { error.textContent = message; });
  }

  function showFault({ message, line, source }) {
    if (source != null) load(source);
    [error.textContent, faultLine] = [message, line];
    if (line) {
      const lines = text.value.split("\n"), start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
      text.focus();
      text.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      text.scrollTop = (line - 4) * parseFloat(getComputedStyle(text).lineHeight);
    }
    drawGutter();
  }

  const namesIn = (spec) => [...spec.parameters, ...spec.compartments].map((q) => q.name).sort().join();
  const sameModel = (before, after) => before.id === after.id || namesIn(before) === namesIn(after);

  /** What was changed in the page is kept wherever the edited model still has room for it. A default that was
      just edited wins over its slider, but not over a pinned scenario's own value. */
  function carried({ values, initial, horizon, interventions, ranges, origins }, before, after, pinned) {
    const named = (list, name) => list.find((q) => q.name === name), fits = (q, value) => q && value >= q.min && value <= q.max;
    const stays = (old, now, value) => value !== old.value && fits(now, value) && (pinned || now.value === old.value);
    const kept = (table, key) => Object.fromEntries(before[key].filter((q) => stays(q, named(after[key], q.name), table[q.name])).map((q) => [q.name, table[q.name]]));
    const scenario = store.complete(after, {
      values: kept(values, "parameters"), initial: kept(initial, "compartments"), horizon: stays(before.horizon, after.horizon, horizon) ? horizon : null,
      interventions: interventions.filter((item) => fits(named(after.parameters, item.parameter), item.value)),
    });
    for (const { name, range: stated } of before.parameters) {
      const now = named(after.parameters, name), typed = String(ranges[name] ?? null) !== String(stated) && String(now?.range) === String(stated);
      if (typed && ranges[name]?.every((end) => fits(now, end))) scenario.ranges[name] = ranges[name];
    }
    const [was, is] = [{ ...values, ...initial }, { ...scenario.values, ...scenario.initial }];
    return { ...scenario, origins: Object.fromEntries(Object.entries(origins).filter(([name]) => is[name] === was[name])) };
  }

  function adopt({ specs, source }) {
    const { session } = store, before = store.specOf(store.OWN), workspace = session.workspaces[store.OWN];
    const same = workspace && sameModel(before, specs[0]);
    if (!same && workspace?.pinned.length && !confirm("This is a different model. Drop the scenarios pinned on your last one?")) return;
    shell.addOwnSpecs(specs);
    if (!same) delete session.workspaces[store.OWN];
    for (const item of same ? [workspace, ...workspace.pinned] : []) {
      item.scenario = carried(item.scenario, before, specs[0], item !== workspace);
      if (!(item.variant in specs[0].variants)) item.variant = null;
    }
    store.forgetMistyped(store.OWN);
    session.source = shownSource = source;
    store.apply({ model: store.OWN, view: "explore" });
  }

  async function check(file) {
    plain(set(use, { disabled: true }), "Checking…");
    let again = false;
    try {
      const answer = await server.askPatiently("model", file);
      load(answer.source);
      again = answer.doubt && doubted !== answer.source;
      doubted = answer.source;
      if (again) showFault(answer.doubt);
      else adopt(answer);
    } catch (fault) {
      showFault(fault);
    }
    plain(set(use, { disabled: false }), again ? "Use it anyway" : "Use this model");
  }

  text.addEventListener("input", edited);
  text.addEventListener("scroll", drawGutter);
  store.subscribe(() => {
    const { view, source, model } = store.session;
    if (view !== "edit" || source === shownSource) return;
    let draft = null;
    try { draft = shownSource === undefined && sessionStorage.getItem(DRAFT); } catch { /* storage is off */ }
    shownSource = source;
    if (draft && (!source || performance.getEntriesByType("navigation")[0]?.type === "reload")) load(draft), loaded = null;
    else if (source) load(source);
    else startFrom(model);
  });

  document.addEventListener("lassa:start", () => {
    const starts = [["", "Start again from…"], ["@sir", "A plain SIR model"], ...Lassa.boot.specs.filter((spec) => !spec.variant).map((spec) => [spec.id, spec.name])];
    const onchange = ({ target }) => { if (target.value && mayReplace()) startFrom(target.value); target.value = ""; };
    const save = () => Lassa.exports.save("model.toml", new Blob([text.value]));
    byId("edit").append(
      h("p", { class: "lead" }, "Edit this file and it gets a tab of its own, with every analysis. Only you see it, and it travels in your links and saved files."),
      h("div", { class: "row" }, use, select({ "aria-label": "Start again from", onchange }, starts),
        dialog.picker("Open a file", ".toml,.txt", (file) => mayReplace() && check(file)), button("Save as a file", save)),
      error, h("div", { class: "code" }, gutter, text));
  });
})();
