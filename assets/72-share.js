/* The Share and Export dialogs. */
(() => {
  const { h, byId, button } = Lassa.dom;
  const { store, server, links, dialog, exports } = Lassa;
  const FILES = {
    briefing: ["Briefing", "pdf", "Two pages for a decision-maker, on the scenarios under Interventions."],
    workbook: ["Workbook", "xlsx", "Results, inputs and sources for Excel, with the long analyses you have run."],
    offline: ["Offline page", "html", "This model's sliders, curves, R₀ and tornado in one file that needs no network."],
    sbml: ["SBML", "xml", "The equations and present values, for other modelling tools."],
    model: ["Model file", "toml", "The file that this tab is made from."],
  };

  /** Runs `work`, and shows how it ended: in the open dialog, or in one of its own if it failed. */
  async function attempt(work, done) {
    const status = document.querySelector("dialog [role=status]");
    if (status) status.textContent = "Working…";
    try {
      const caveat = await work();
      if (status) status.textContent = `${done} ${caveat ?? ""}`.trim();
    } catch ({ message }) {
      if (status?.isConnected) status.textContent = message;
      else dialog.open("That did not work", h("p", { role: "alert" }, message));
    }
  }

  async function download(kind) {
    const results = kind === "workbook" ? Lassa.jobs.currentResults() : null;
    const response = await server.patiently(async () => {
      const reply = await server.post(`download/${kind}`, { session: server.request(), results });
      const refusal = reply.headers.get("Content-Type") === "application/json" && (await reply.json());
      if (refusal) throw Object.assign(new Error(refusal.error), refusal);
      return reply;
    });
    exports.save(exports.fileName(kind === "model" ? "" : kind, FILES[kind][1]), await response.blob());
    return decodeURIComponent(response.headers.get("Lassa-Faults") ?? "");
  }

  async function share() {
    const address = h("input", { id: "link", type: "text", readonly: true, value: await links.writeAddress(), "aria-label": "Link" });
    const copy = () => attempt(async () => {
      address.select();
      // The clipboard API exists only on secure pages, and a classroom server may not be one.
      if (!(await navigator.clipboard?.writeText(address.value).then(() => true, () => false)) && !document.execCommand("copy")) {
        throw new Error("The link is selected. Copy it with Ctrl+C.");
      }
    }, "Copied.");
    const save = () => exports.save(exports.fileName("scenario", "json"), new Blob([JSON.stringify(store.session, null, 1)], { type: "application/json" }));
    const open = (file) => attempt(async () => {
      await links.openFile(file).catch(({ message }) => { throw new Error(`${file.name} could not be opened. ${message} Nothing has changed.`); });
      document.querySelector("dialog")?.close();
    }, "");
    dialog.open("Share",
      h("p", null, "The link holds everything on this page: models, values, interventions and scenarios. Nothing is stored on the server."),
      h("div", { class: "row" }, address, button("Copy link", copy, { class: "primary" })),
      address.value.length > 8000 && h("p", { class: "aside" }, "This link is long, and some apps will cut it short. A file is safer."),
      h("div", { class: "row" }, button("Save to a file", save), dialog.picker("Open a file", ".json", open)),
      h("p", { role: "status" }));
  }

  function offer() {
    const item = ([kind, [label, extension, about]]) =>
      [h("button", { type: "button", "data-download": kind }, `${label} (.${extension})`), h("p", { class: "aside" }, about)];
    dialog.open(`Export ${store.spec.name}`, h("div", { class: "offers" }, Object.entries(FILES).map(item)),
      h("p", { class: "aside" }, "To save one chart as PNG, SVG or CSV, choose Numbers above it."), h("p", { role: "status" }));
  }

  document.addEventListener("click", ({ target }) => {
    const kind = target.closest("[data-download]")?.dataset.download;
    if (kind) attempt(() => download(kind), "Saved.");
  });
  document.addEventListener("lassa:start", () => byId("actions").prepend(button("Share", share), button("Export", offer)));
})();
