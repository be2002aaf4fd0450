/* The editor of parameter ranges, which global sensitivity and the scenario table both use. */
(() => {
  const { h, plain, rich, byId, button, rebuild } = Lassa.dom;
  const { readWithin, exact, caption } = Lassa.text;
  const { store } = Lassa;
  const summary = h("summary"), help = h("p", { class: "aside" }), rows = h("div", { class: "editor" });

  function row(p) {
    const fault = h("span", { class: "fault", role: "alert" });
    const ends = ["lowest", "highest"].map((end, i) => h("input", {
      type: "text", inputmode: "decimal", placeholder: end, "aria-label": `${caption(p)}, ${end}`, onchange,
      value: store.scenario.ranges[p.name] && exact(store.scenario.ranges[p.name][i]),
    }));
    function onchange() {
      let range = null;
      fault.textContent = "";
      try {
        const blank = ends.filter((input) => !input.value.trim()).length;
        if (blank === 1) throw new Error("Give both ends, or neither.");
        if (!blank) range = ends.map((input) => readWithin(input.value, p));
        if (range && range[0] >= range[1]) throw new Error("The lowest value must be below the highest.");
      } catch ({ message }) {
        fault.textContent = `${message} This range is not in use.`;
        range = null;
      }
      store.change(({ scenario } = store) => {
        if (range) scenario.ranges[p.name] = range;
        else delete scenario.ranges[p.name];
        if (scenario.correlation?.names.includes(p.name)) scenario.correlation = null; // it is no longer the fit's interval
      });
    }
    return h("div", { class: "range" }, rich("span", null, caption(p)), ends, fault);
  }

  function fill() {
    const around = (p) => [0.75, 1.25].map((f) => Math.min(p.max, Math.max(p.min, Number((f * store.valueOf(p)).toPrecision(4))))).sort((a, b) => a - b);
    store.apply({ ranges: Object.fromEntries(store.spec.parameters.map((p) => [p.name, around(p)]).filter(([, [a, b]]) => a < b)) });
  }

  store.subscribe(() => {
    const { view, model } = store.session, count = Object.keys(store.scenario.ranges).length;
    if (view !== "global" && view !== "scenarios") return;
    const none = view === "global" ? "none set, so each parameter that is not 0 varies by ±25%, within its bounds" : "none set, so there are no intervals";
    plain(summary, `Ranges: ${count ? `${count} set` : none}`);
    plain(help, "Parameters with a range vary within it; the others keep their value. Draws are uniform, or log-uniform over two decades or more."
      + (store.scenario.correlation && view === "scenarios" ? " Fitted parameters are drawn together, with their ranges as 95% intervals." : ""));
    rebuild(rows, [model, store.spec.revision, store.refit], () => store.spec.parameters.map(row));
  });

  document.addEventListener("lassa:start", () => {
    const tools = h("div", { class: "row" }, button("Fill with ±25%", fill), button("Clear", () => store.apply({ ranges: {} })));
    byId("ranges").append(h("details", null, summary, help, rows, tools));
  });
})();
