/* Tabs, views and buttons: keeps the frame in layouts/shell.py in step with the session. */
Lassa.shell = (() => {
  const { h, set, plain, byId, button, select, rebuild } = Lassa.dom;
  const { store } = Lassa;
  const lastPanel = {}; // of each view, so that coming back finds it as it was
  let revision = 0, lastView = "explore", lastTab;

  const panel = () => Lassa.boot.panels[store.session.view];

  function addOwnSpecs(specs) {
    revision++;
    for (const spec of specs ?? []) store.addSpec(store.OWN, { ...spec, revision });
  }

  /** Cover the page with `message`, so that nobody takes what is behind it for what was asked for. */
  function refuse(message, onContinue) {
    const carryOn = () => { onContinue(); refuse(null); store.change(); };
    set(document.body, { "data-refused": Boolean(message) });
    byId("refusal").replaceChildren(...(message ? [h("p", { role: "alert" }, message), button("Continue without it", carryOn)] : []));
  }

  /** Presenting hides the tabs and views, and offers them as two menus. */
  const menus = h("div", { class: "presenting row menus" });
  function drawMenus() {
    const { model, view, source } = store.session;
    const menu = (label, key, choices, chosen) => select({ "aria-label": label, onchange: ({ target }) => store.apply({ [key]: target.value }) }, choices, chosen);
    rebuild(menus, [model, view, Boolean(source)], () => [
      menu("Model", "model", [...document.querySelectorAll("[data-tab]:not([hidden], [data-tab='@compare'])")].map((tab) => [tab.dataset.tab, tab.textContent]), model),
      menu("View", "view", Object.entries(Lassa.boot.panels).map(([id, { title }]) => [id, title]), view),
    ]);
  }

  function draw() {
    const { session } = store;
    if (!panel()) session.view = "explore";
    const { view } = panel(), comparing = view === "compare";
    lastPanel[view] = session.view;
    if (!comparing) lastView = session.view;
    const mark = (selector, isCurrent) => document.querySelectorAll(selector).forEach((node) => {
      set(node, { "aria-current": isCurrent(node.dataset) && "page" });
    });
    mark("[data-tab]", ({ tab }) => tab === (comparing ? "@compare" : session.model));
    const tab = document.querySelector("[data-tab][aria-current]");
    if (tab !== lastTab) requestAnimationFrame(() => { tab.parentElement.scrollLeft = tab.offsetLeft - 80; }); // on a phone
    lastTab = tab;
    mark("[data-view]", (data) => data.view === view);
    mark("[data-panel]", (data) => data.panel === session.view);
    for (const nav of document.querySelectorAll("[data-panels-of]")) set(nav, { hidden: nav.dataset.panelsOf !== view });
    for (const part of document.querySelectorAll("[data-part-of]")) set(part, { hidden: !part.dataset.partOf.split(" ").includes(session.view) });
    set(document.querySelector(`[data-tab="${store.OWN}"]`), { hidden: !session.source });
    set(document.body, { "data-showing": session.view, "data-model": session.model });
    drawMenus();
    plain(byId("model-title"), store.spec.title);
    plain(document.querySelector("title"), `${comparing ? "Compare" : store.spec.name} · Lassa Lab`);
  }

  document.addEventListener("click", ({ target }) => {
    const data = target.closest("[data-tab], [data-view], [data-panel], [data-patch]")?.dataset;
    if (!data || !store.session) return;
    const firstPanel = (view) => Object.keys(Lassa.boot.panels).find((id) => Lassa.boot.panels[id].view === view);
    if (data.patch) store.apply(JSON.parse(data.patch));
    else if (data.tab) store.apply(data.tab === "@compare" ? { view: "compare" } : { model: data.tab, view: lastView });
    else store.apply({ view: data.panel ?? lastPanel[data.view] ?? firstPanel(data.view) });
  });

  async function start(boot) {
    if (Lassa.boot) return;
    Lassa.boot = boot;
    Lassa.constants = boot.constants;
    for (const spec of boot.specs) store.addSpec(spec.id, spec);
    store.subscribe(draw);
    byId("tabs").after(menus);
    Lassa.present(byId("actions"), Lassa.sliders(byId("sliders")));
    Lassa.explore(byId("explore"));
    document.dispatchEvent(new Event("lassa:start"));
    if (!(await Lassa.links.openAddress())) {
      store.open({ format: boot.format, model: boot.specs[0].id, view: "explore", source: null, workspaces: {}, lesson: null });
    }
  }

  return { start, panel, refuse, addOwnSpecs };
})();
