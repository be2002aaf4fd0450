/* The visitor's surveillance file. It stays in the browser, and is sent again whenever a choice changes.
   Its weekly counts outlast a reload, but are kept out of links: they may not be the visitor's to share. */
Lassa.data = (() => {
  const { h, plain, byId, button, select, rebuild } = Lassa.dom;
  const { store, server, dialog } = Lassa;
  const KEPT = "lassalab-series-1";
  const message = h("p", { id: "data-message", class: "notice", role: "alert" }), status = h("span", { class: "aside", role: "status" });
  const choicesForm = h("div", { class: "fields" }), pasted = h("textarea", { rows: 10, "aria-label": "Pasted cells", spellcheck: "false" });
  let file = null, choices = {}, menus = null, problem = "", turn = 0, busy = false;
  let series = remembered(); // null for the built-in example; "unread" while a file has a question open

  function remembered() {
    try { return JSON.parse(sessionStorage.getItem(KEPT)); } catch { return null; }
  }

  function show(next) {
    store.change(() => { series = next; });
    try { sessionStorage.setItem(KEPT, JSON.stringify(next === "unread" ? null : next)); } catch { /* storage is off or full */ }
  }

  async function read() {
    const mine = ++turn, most = Lassa.constants.limits.data_bytes;
    let answer = { problem: `The file is larger than ${most / 1e6} MB. Keep only the columns you need.` };
    store.change(() => { busy = true; });
    if (file.size <= most) {
      const query = new URLSearchParams({ name: file.name, choices: JSON.stringify(choices) });
      answer = await server.ask(`data?${query}`, file, 600).catch((error) => ({ problem: error.message }));
    }
    if (mine !== turn) return;
    [busy, problem, menus] = [false, answer.problem ? `${file.name}: ${answer.problem}` : "", answer.menus ?? menus];
    show(answer.series ?? "unread");
  }

  function use(chosen) {
    [file, choices, menus, problem, busy] = [chosen, {}, null, "", false];
    turn++;
    if (chosen) read();
    else show(null);
  }

  function paste() {
    const done = () => { node.close(); use(new File([pasted.value], "Pasted cells")); };
    const node = dialog.open("Paste cells", h("p", null, "Copy the cells from a spreadsheet, with their headings."), pasted,
      h("div", null, button("Read them", done, { class: "primary" })));
  }

  function form() {
    if (!file || !menus) return [];
    const change = (name, convert = String) => ({ target }) => {
      if (target.value.trim()) choices[name] = convert(target.value);
      else delete choices[name];
      read();
    };
    const field = (label, control) => h("label", null, h("span", null, label), control);
    const named = (list) => list.map((name) => [name, name]);
    const menu = (label, name, list, convert, blank = "Guess") => field(label, select({ onchange: change(name, convert) }, [["", blank], ...list], String(choices[name] ?? "")));
    const text = (label, name, placeholder, convert) => field(label, h("input", { type: "text", size: 9, placeholder, value: choices[name], onchange: change(name, convert) }));
    const filter = ([column, values]) => field(column, select({ onchange: ({ target }) => {
      choices.where = Object.fromEntries(Object.entries({ ...choices.where, [column]: target.value }).filter(([, value]) => value));
      read();
    } }, [["", "All"], ...named(values)], choices.where?.[column]));
    return [
      menus.sheets.length > 0 && menu("Sheet", "sheet", named(menus.sheets)),
      menus.columns.length > 0 && [
        menu("Cases", "cases", named(menus.counts)), menu("Deaths", "deaths", named(menus.counts)), menu("Dates or weeks", "date", named(menus.columns)),
        menu("Date order", "date_order", [["dmy", "Day first"], ["mdy", "Month first"]]),
        menu("The counts are", "cumulative", [["false", "New cases"], ["true", "Running totals"]], JSON.parse),
        menu("An empty cell is", "blank_is_zero", [["true", "Zero"]], JSON.parse, "Missing"),
        text("Year, if none is given", "year", "2019"), Object.entries(menus.filters).map(filter),
        text("From", "since", "2020-W01"), text("Until", "until", "2023"),
      ],
    ];
  }

  store.subscribe(() => {
    if (store.session.view !== "cases") return;
    plain(message, problem);
    plain(status, busy ? "Reading…" : "CSV, TSV or Excel, up to 20 MB. The server reads it and keeps nothing.");
    rebuild(choicesForm, [menus, file?.name, file?.lastModified], form);
  });

  document.addEventListener("lassa:start", () => byId("cases").append(
    h("div", { class: "row" }, dialog.picker("Open a file", ".csv,.tsv,.txt,.xlsx", use, { class: "primary" }), button("Paste cells", paste),
      button("Use the example", () => use(null)), status),
    choicesForm, message));

  return { series: () => series, useExample: () => use(null) };
})();
