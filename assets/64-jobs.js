/* Long work: run, progress and cancel. Each panel keeps its last result, marked once it is out of date. */
Lassa.jobs = (() => {
  const { h, set, plain, byId, button } = Lassa.dom;
  const { store, shell, panels } = Lassa;
  const SILENCE_MS = 60000; // a job that reports nothing for this long is taken as lost
  const LOST = "The analysis stopped before it finished: it was killed, or the server was lost. Run it again.";
  const finished = new Map(), messages = new Map(); // by panel slot
  let job = null, shown = null, turn = 0, watchdog;

  const run = button("", start, { id: "run-job", class: "primary" }), cancel = button("Cancel", () => stop("Cancelled."));
  const progress = h("progress", { max: 1, "aria-label": "Progress" }), about = h("span", { class: "aside" });
  const message = h("p", { id: "job-message", class: "notice", role: "status" });

  function start() {
    const request = { ...panels.request(), turn: `${++turn}:${Math.random()}` };
    store.change(() => {
      job = { turn: request.turn, slot: request.slot, panel: request.session.view, done: null, workspace: request.session.workspaces[request.session.model] };
      messages.delete(request.slot);
    });
    panels.setProps("job-request", { data: request });
    expectWithin(SILENCE_MS);
  }

  function expectWithin(milliseconds) {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => job && stop(job.done === null && milliseconds === SILENCE_MS ? "No worker took the analysis. Try again later." : LOST), milliseconds);
  }

  function stop(text) {
    panels.setProps("job-cancel", { data: job.turn });
    end(text);
  }

  function end(text) {
    clearTimeout(watchdog);
    if (text) messages.set(job.slot, text);
    store.change(() => { job = null; });
  }

  function onAnswer(answer) {
    if (!job || answer?.turn !== job.turn) return;
    if (!answer.error) finished.set(answer.slot, { ...answer, panel: job.panel, workspace: job.workspace });
    end(answer.error);
  }

  function onProgress(report) {
    if (!job || !report) return;
    store.change(() => { if (job) job.done = report.done; });
    expectWithin(SILENCE_MS);
  }

  /** Dash ends a killed job exactly as it ends a finished one, but with no answer. */
  const onBusy = (busy) => { if (job && busy != null) expectWithin(busy ? SILENCE_MS : 1500); };

  store.subscribe(() => {
    const panel = shell.panel(), slot = panels.slot(), result = finished.get(slot) ?? null, here = job?.slot === slot;
    set(byId("job-bar"), { hidden: !panel.job });
    if (result !== shown) panels.setProps("job-result", { children: (shown = result)?.children ?? null });
    byId("job-result").workspace = result?.workspace;
    if (!panel.job) return;
    const stale = result && result.key !== panels.key();
    set(byId("job-result"), { "data-stale": Boolean(stale) });
    plain(set(run, { disabled: Boolean(job) || panels.refused() }), panel.job);
    set(cancel, { hidden: !job });
    set(progress, { hidden: !here, value: job?.done });
    plain(about, !job ? panel.about : !here ? "Another analysis is running." : job.done === null ? "Starting…" : `${Math.round(100 * job.done)}% done`);
    plain(message, [messages.get(slot), stale && "This result is for earlier settings. Run it again to update it."].filter(Boolean).join(" "));
  });

  document.addEventListener("lassa:start", () => byId("job-bar").append(h("div", { class: "row" }, run, cancel, progress, about), message));

  // Nobody would collect the result, and meanwhile the job would hold one of the server's few places.
  window.addEventListener("pagehide", () => job && navigator.sendBeacon(`${Lassa.server.prefix()}api/abandon`, job.turn));

  /** What has been run for the open model and is not out of date. */
  const currentResults = () => [...finished.values()].filter((result) => result.key === panels.key(result.panel)).map((result) => result.children);

  return { currentResults, onAnswer, onProgress, onBusy };
})();
