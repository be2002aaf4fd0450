/* A modal dialog, and what dialogs are filled with. */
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

  /** A button that opens the file chooser, and passes the chosen file to `use`. */
  function picker(label, accept, use, attributes) {
    const onchange = () => { if (input.files[0]) use(input.files[0]); input.value = ""; };
    const input = h("input", { type: "file", accept, hidden: true, onchange });
    return [button(label, () => input.click(), attributes), input];
  }

  return { open, table, picker };
})();
