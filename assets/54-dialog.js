/* A modal dialog, and the one that shows a chart's numbers. */
Lassa.dialog = (() => {
  const { h, button } = Lassa.dom;

  function open(title, ...content) {
    document.querySelector("dialog")?.close();
    const close = button("Close", () => node.close(), { class: "tool" });
    const node = h("dialog", { "aria-label": title, onclose: () => node.remove() }, h("header", null, h("h2", null, title), close), content);
    document.body.append(node);
    node.showModal();
    return node;
  }

  function table([header, ...rows]) {
    const cell = (value) => (typeof value === "string" ? h("td", null, value) : h("td", { class: "number" }, Lassa.text.show(value, 5)));
    const heading = (name, j) => h("th", { scope: "col", class: typeof rows[0]?.[j] !== "string" && "number" }, name);
    const shown = rows.slice(0, 1000);
    return h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "The chart's numbers" },
      h("table", null, h("thead", null, h("tr", null, header.map(heading))), h("tbody", null, shown.map((row) => h("tr", null, row.map(cell))))),
      shown.length < rows.length && h("p", { class: "aside" }, `The CSV file has all ${rows.length} rows.`));
  }

  document.addEventListener("click", async (event) => {
    const figure = event.target.closest("[data-numbers]")?.closest("figure");
    if (!figure) return;
    const { rows, tools } = (await Lassa.exports?.numbersOf(figure)) ?? { rows: figure.table() };
    open(figure.dataset.title, tools, table(rows));
  });

  return { open };
})();
