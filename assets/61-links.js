/* The address holds the whole session; the server stores nothing. It only checks what is opened. */
Lassa.links = (() => {
  const { store, server } = Lassa;
  let written = "", latest = 0;
  let faulty = false; // the address holds a link that could not be opened, and is left as it came

  async function encode(session) {
    const stream = new Blob([JSON.stringify(session)]).stream().pipeThrough(new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return `#v${session.format}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  }

  async function writeAddress() {
    const turn = ++latest, hash = await encode(store.session);
    if (turn === latest && !faulty && hash !== location.hash) history.replaceState(null, "", (written = hash));
    return new URL(hash, location.href).href;
  }

  function adopt({ session, specs }) {
    Lassa.shell.addOwnSpecs(specs);
    faulty = false;
    store.open(session);
  }

  /** True if the address held a session and it is now open. */
  async function openAddress() {
    if (location.hash.length < 2 || location.hash === written) return false;
    faulty = true;
    try {
      adopt(await server.askPatiently("open-link", { link: location.hash }));
      Lassa.shell.refuse(null);
      return true;
    } catch (error) {
      Lassa.shell.refuse(`This link could not be opened. ${error.message}`, () => { faulty = false; });
      return false;
    }
  }

  server.whenSettled(writeAddress);
  window.addEventListener("hashchange", openAddress);
  return { writeAddress, openAddress, openFile: async (file) => adopt(await server.askPatiently("open-file", file)) };
})();
