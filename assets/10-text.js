/* Numbers as people type and read them. The tests hold this against lassalab/text.py. */
Lassa.text = (() => {
  const DAY = 86400000;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

  /** Throws an Error whose message can be shown at the field. */
  function readNumber(typed) {
    let text = typed.normalize("NFKC").trim().replace(/−/g, "-");
    if (!text) throw new Error("Enter a number, such as 0.5 or 1e-5.");
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
      throw new Error(`'${text}' could mean ${text.replace(",", "")} or ${text.replace(",", ".")}. Type one of those.`);
    }
    if (/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) text = text.replaceAll(",", "");
    else if (/^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$/.test(text)) text = text.replaceAll(" ", "");
    text = text.replaceAll(",", ".");
    if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(Number(text))) {
      throw new Error(`'${shorten(typed.trim(), 24)}' is not a number. Type it like 0.5 or 1e-5.`);
    }
    return Number(text);
  }

  function readWithin(typed, { min, max }) {
    const value = readNumber(typed);
    if (value < min || value > max) throw new Error(`Enter a value between ${show(min, 6)} and ${show(max, 6)}.`);
    return value;
  }

  const superscript = (n) => [...String(n)].map((c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)]).join("");

  function show(value, digits = 3) {
    if (value == null || !Number.isFinite(value)) return "–";
    const size = Math.abs(value);
    if (size === 0) return "0";
    let text;
    if (size < 1e-4 || size >= 1e10) {
      const [mantissa, exponent] = size.toExponential(digits - 1).split("e");
      text = `${Number(mantissa)}×10${superscript(Number(exponent))}`;
    } else {
      const [whole, part = ""] = size.toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size)))).split(".");
      text = whole.replace(/\B(?=(\d{3})+$)/g, ",") + `.${part}`.replace(/\.?0*$/, "");
    }
    return value < 0 ? `−${text}` : text;
  }

  function showR0(value) {
    for (let digits = 3; digits < 10; digits++) if (show(value, digits) !== "1") return show(value, digits);
    return "1";
  }

  /** The shortest text that reads back as exactly this value. */
  const exact = (value) => (value && Math.abs(value) < 1e-4 ? value.toExponential() : String(value));
  const shorten = (text, width) => (text.length <= width ? text : `${text.slice(0, Math.max(1, width - 1))}…`);
  const caption = (quantity) => `${quantity.label} ${quantity.symbol}`.trim();
  const capital = (text) => text[0].toUpperCase() + text.slice(1);
  const dateOf = (spec, t) => new Date(Date.parse(spec.startDate) + t * DAY);
  const timeOf = (spec, milliseconds) => (milliseconds - Date.parse(spec.startDate)) / DAY;

  function when(spec, t, digits = 2) {
    if (!spec.startDate) return `${spec.timeUnit} ${show(t, digits)}`;
    const date = dateOf(spec, t);
    return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  }

  return { readNumber, readWithin, show, showR0, exact, caption, capital, superscript, when, dateOf, timeOf, MONTHS };
})();
