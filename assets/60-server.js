/* Requests to the server, and the swap of a preview for Python's result once a value settles. */
Lassa.server = (() => {
  const { byId } = Lassa.dom;
  const { store } = Lassa;
  const SETTLE_MS = 180, RETRY_MS = 4000;
  const onSettle = [];
  let timer, asked;

  class Unreachable extends Error {}
  const prefix = () => JSON.parse(byId("_dash-config").textContent).requests_pathname_prefix;

  function setReachable(reachable) {
    byId("connection").textContent = reachable ? "" : "The server cannot be reached. Sliders still work; their figures are this browser's preview.";
    if (!reachable) settleIn(RETRY_MS);
  }

  /** The response; throws the server's own words if it refuses, or `Unreachable`. */
  async function post(route, body, seconds = 60) {
    const json = !(body instanceof Blob);
    const response = await fetch(`${prefix()}api/${route}`, {
      method: "POST", signal: AbortSignal.timeout(1000 * seconds), body: json ? JSON.stringify(body) : body,
      headers: { "Content-Type": json ? "application/json" : "application/octet-stream" },
    }).catch(() => null);
    const refusal = response && !response.ok && (await response.json().catch(() => null));
    const reachable = Boolean(response && (response.ok || refusal?.error || response.status === 413));
    setReachable(reachable);
    if (!reachable) throw new Unreachable("The server cannot be reached. Check the connection and try again.");
    if (!response.ok) throw Object.assign(new Error(refusal?.error ?? "That is larger than this server accepts."), refusal);
    return response;
  }

  /** The same for routes that answer in JSON. Input that cannot be used is an answer too, with `error`. */
  async function ask(route, body, seconds) {
    const answer = await (await post(route, body, seconds)).json().catch(() => {
      setReachable(false);
      throw new Unreachable("The connection was lost. Try again.");
    });
    if (answer.error) throw Object.assign(new Error(answer.error), answer);
    return answer;
  }

  /** For a whole class opening one model at once: waits its turn, for a minute or two, while the server is busy. */
  async function patiently(attempt) {
    for (let left = 40; ; left--) {
      try {
        return await attempt();
      } catch (error) {
        if (!error.busy || !left) throw error;
        await new Promise((done) => setTimeout(done, 500 + 2000 * Math.random()));
      }
    }
  }

  const askPatiently = (route, body) => patiently(() => ask(route, body));

  /** The session cut down to the open tab: all that one request needs. */
  function request() {
    const { format, model, view, source } = store.session;
    return { format, model, view, source: model === store.OWN ? source : null, workspaces: { [model]: store.workspace } };
  }

  /** Resolves once the result on screen is Python's, or cannot be. */
  function confirm() {
    const key = store.key();
    if (store.current().source === "python") return Promise.resolve();
    if (asked?.key === key) return asked.reply;
    const reply = ask("solve", request(), 20)
      .then((result) => store.confirm(key, result, null))
      .catch((error) => (error.busy ? settleIn(1000) : error instanceof Unreachable || store.confirm(key, null, error.message)))
      .finally(() => { if (asked?.reply === reply) asked = null; });
    asked = { key, reply };
    return reply;
  }

  function settleIn(milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(() => store.held || onSettle.forEach((listener) => listener()), milliseconds);
  }

  let keyDown = false;
  window.addEventListener("keydown", ({ target, key }) => { if (target.type === "range" && /^(Arrow|Page|Home|End)/.test(key)) store.held = keyDown = true; });
  for (const event of ["keyup", "focusout"]) window.addEventListener(event, () => keyDown && store.change(() => { store.held = keyDown = false; }));
  window.addEventListener("online", () => store.change());
  store.subscribe(() => settleIn(document.activeElement?.type === "range" ? SETTLE_MS : 0));
  onSettle.push(() => ["explore", "scenarios"].includes(store.session.view) && confirm());

  return { prefix, post, ask, patiently, askPatiently, request, confirm, setReachable, Unreachable, whenSettled: (listener) => onSettle.push(listener) };
})();
