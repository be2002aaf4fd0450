/* A click on a two-parameter map sets both sliders. Plotly's own click reports the point last hovered,
   and nothing if the chart was redrawn since, so the place is read from the axes instead. */
(() => {
  const { store } = Lassa;
  let press = null;

  function valueAt(name, { type, range: [low, high] }, share) {
    const { min, max } = store.spec.parameters.find((p) => p.name === name), position = low + share * (high - low);
    return Math.min(max, Math.max(min, Number((type === "log" ? 10 ** position : position).toPrecision(4))));
  }

  document.addEventListener("pointerdown", ({ target, button, clientX: x, clientY: y }) => {
    const layout = button === 0 && target.matches(".nsewdrag") && target.closest(".js-plotly-plot").layout;
    press = layout?.meta?.sliders ? { x, y, layout, box: target.getBoundingClientRect() } : null;
  }, true);

  document.addEventListener("pointerup", ({ clientX, clientY }) => {
    if (!press || Math.hypot(clientX - press.x, clientY - press.y) > 8) return;
    const { x, y, layout, box } = press, [across, up] = layout.meta.sliders;
    press = null;
    store.apply({ set: {
      [across]: valueAt(across, layout.xaxis, (x - box.left) / box.width),
      [up]: valueAt(up, layout.yaxis, (box.bottom - y) / box.height),
    } });
  }, true);
})();
