/* Presenting: large type, thick lines and only the chosen sliders, all by keyboard. */
Lassa.present = (() => {
  const { h, set, rich, plain, button } = Lassa.dom;
  const { store, dialog } = Lassa;
  const root = document.documentElement;
  let dark = false;
  const presenting = () => root.hasAttribute("data-present");
  const enter = button("Present", () => show(true));
  const theme = button("Dark", toggleTheme, { class: "presenting", "aria-keyshortcuts": "D" });

  function chosen() {
    const stored = store.option("present.sliders");
    return Array.isArray(stored) ? stored : store.spec.parameters.filter((p) => p.key).slice(0, 4).map((p) => p.name);
  }

  function show(on) {
    store.change(() => set(root, { "data-present": on, "data-theme": on && dark && "dark" }));
    requestAnimationFrame(() => (on ? document.querySelector("#sliders [type=range]") : enter)?.focus());
  }

  function toggleTheme() {
    dark = !dark;
    set(root, { "data-theme": dark && "dark" });
    plain(theme, dark ? "Light" : "Dark");
  }

  function choose() {
    const box = (p) => h("label", null, h("input", { type: "checkbox", checked: chosen().includes(p.name), onchange: ({ target }) => {
      store.setOption("present.sliders", [...chosen().filter((name) => name !== p.name), ...(target.checked ? [p.name] : [])]);
    } }), " ", rich("span", null, Lassa.text.caption(p)));
    dialog.open("Sliders to show", h("div", { class: "checks" }, store.spec.parameters.map(box)));
  }

  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("input:not([type=range]), textarea");
    if (!presenting() || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog")) return;
    if (event.key === "Escape") show(false);
    else if (typing) return;
    else if (event.key.toLowerCase() === "d") toggleTheme();
    else if (event.key.toLowerCase() === "r") event.repeat || Lassa.dom.byId("reset").click();
    else if (/^[1-9]$/.test(event.key)) document.querySelectorAll("#sliders [type=range]")[event.key - 1]?.focus();
    else return;
    if (event.key !== "Escape") event.preventDefault(); // or a menu with the focus would jump to that letter
  });

  /** Adds its buttons to `host`, and narrows `sidebar` to the chosen sliders while presenting. */
  return (host, sidebar) => {
    const keys = h("p", { class: "presenting aside" }, "Keys: 1–9 pick a slider, arrows move it, R resets, D is dark, Esc leaves.");
    host.append(enter, button("Sliders", choose, { class: "presenting" }), theme, button("Leave", () => show(false), { class: "presenting" }));
    Lassa.dom.byId("side").append(keys);
    sidebar.only(() => (presenting() ? chosen() : null));
  };
})();
