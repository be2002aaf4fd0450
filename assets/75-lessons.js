/* The lesson panel: set up the page, predict, try it, then have the engine check the answer. */
(() => {
  const { h, set, rich, byId, button, rebuild } = Lassa.dom;
  const { store, server } = Lassa;
  const progress = new Map(); // `${lesson}/${step}` -> {prediction, reply, problem}
  let listing = false;

  const lessonOf = (id) => Lassa.boot.lessons.find((lesson) => lesson.id === id);
  const address = (path) => new URL(server.prefix() + path, location.href).href;

  function goTo(lesson, step) {
    store.change(() => { store.session.lesson = { id: lesson.id, step }; listing = false; });
    store.apply({ reset: true, variant: null, view: "explore", ...lesson.steps[step].setup });
    requestAnimationFrame(() => byId("lesson").querySelector("h3")?.focus());
  }

  const show = (list) => store.change(() => { store.session.lesson = null; listing = list; });
  const header = (title, ...tools) => h("header", null, h("h2", null, title), tools, button("Close", () => show(false), { class: "tool" }));

  const list = () => [header("Lessons"), h("p", { class: "aside" }, "About ten minutes each. A lesson resets the sliders of the models it uses."),
    h("ol", null, Lassa.boot.lessons.map((lesson) => h("li", null, button(lesson.title, () => goTo(lesson, 0), { class: "tool" }), h("p", { class: "aside" }, lesson.goal))))];

  function prediction(step, state, update) {
    if (step.choices.length) {
      const choice = (text) => button(rich("span", null, text), () => update({ prediction: text }), { "aria-pressed": String(text === state.prediction), disabled: Boolean(state.reply) });
      return h("div", { class: "choices", role: "group", "aria-label": "Your prediction" }, step.choices.map(choice));
    }
    const input = h("input", { type: "text", inputmode: "decimal", size: 9, "aria-label": "Your prediction", value: state.typed, disabled: Boolean(state.reply) });
    function onsubmit(event) {
      event.preventDefault();
      try {
        update({ typed: input.value, prediction: String(Lassa.text.readNumber(input.value)), problem: null });
      } catch ({ message }) {
        update({ typed: input.value, prediction: null, problem: message });
      }
    }
    return h("form", { class: "row", onsubmit }, input, h("button", { disabled: Boolean(state.reply) }, "Predict"));
  }

  function page(lesson, index) {
    const step = lesson.steps[index], key = `${lesson.id}/${index}`, state = progress.get(key) ?? {};
    const update = (more) => store.change(() => progress.set(key, { ...progress.get(key), ...more }));
    const check = () => server.ask("lesson", { id: lesson.id, step: index, prediction: state.prediction, session: server.request() })
      .then((reply) => update(reply.untried ? { problem: reply.untried } : { reply, problem: null }), ({ message }) => update({ problem: message }));
    const last = index + 1 === lesson.steps.length, { reply } = state;
    return [
      header(lesson.title, button("All", () => show(true), { class: "tool", "aria-label": "All lessons" })),
      h("h3", { tabindex: -1, class: "aside" }, `Step ${index + 1} of ${lesson.steps.length}`), rich("p", null, step.text),
      h("p", null, h("b", null, "Predict. "), rich("span", null, step.question)), prediction(step, state, update),
      state.prediction != null && !reply && [h("p", null, h("b", null, "Try it. "), rich("span", null, step.task)),
        h("div", { class: "row" }, button("Check my prediction", check, { class: "primary" }),
          Object.keys(step.change).length > 0 && button("Set it for me", () => store.apply({ set: step.change })))],
      h("p", { class: "notice", role: "alert" }, state.problem),
      h("div", { role: "status", class: "stack tight" }, reply && [
        h("p", { class: "verdict", "data-correct": String(reply.correct) }, reply.correct ? "✓ As you predicted." : "✗ Not what you predicted."),
        rich("p", { class: "lead" }, reply.answer), rich("p", null, step.explanation)]),
      h("div", { class: "row" }, index > 0 && button("Back", () => goTo(lesson, index - 1)),
        button(last ? "Finish" : reply ? "Next" : "Skip", () => (last ? show(true) : goTo(lesson, index + 1)), { class: reply && "primary" })),
      h("p", { class: "aside" }, h("a", { href: address(`?lesson=${lesson.id}`) }, "Link to this lesson"), " · ",
        h("a", { href: address(`lessons/${lesson.id}`), target: "_blank" }, "Teacher's sheet")),
    ];
  }

  let asked = new URLSearchParams(location.search).get("lesson");
  store.subscribe(() => {
    if (asked != null) { // a lesson's own link; the session in the address takes over from here
      history.replaceState(null, "", location.pathname + location.hash);
      if (lessonOf(asked)) goTo(lessonOf(asked), 0);
      else show(true);
      asked = null;
    }
    const place = store.session.lesson, lesson = lessonOf(place?.id), open = lesson?.steps[place.step] ? lesson : null;
    set(byId("lesson"), { hidden: !place && !listing });
    set(document.body, { "data-lesson": Boolean(place || listing) });
    rebuild(byId("lesson"), [place, listing, place && progress.get(`${place.id}/${place.step}`)], () => (open ? page(open, place.step) : list()));
  });

  document.addEventListener("lassa:start", () => byId("actions").prepend(button("Lessons", () => show(byId("lesson").hidden))));
})();
