/* Ranges and ticks for the live charts. */
Lassa.axes = (() => {
  const { show, superscript, dateOf, timeOf, MONTHS } = Lassa.text;

  function stepFor(span, count) {
    const rough = span / Math.max(1, count), power = 10 ** Math.floor(Math.log10(rough));
    return power * [1, 2, 2.5, 5, 10].find((multiple) => multiple * power >= rough * (1 - 1e-9));
  }

  function roundUp(value) {
    const power = 10 ** Math.floor(Math.log10(value));
    return power * [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((multiple) => multiple * power >= value);
  }

  /** A range that holds [low, high]. The one `held` stays while it still does and is a third full,
      so an axis neither jitters during a drag nor jumps when the server's result arrives. */
  function linearRange(low, high, held) {
    if (held && low >= held[0] && high <= held[1] && high - low > 0.3 * (held[1] - held[0])) return held;
    const room = held ? 1.3 : 1.02;
    return [low < 0 ? -roundUp(-low * room) : 0, high > 1e-290 ? roundUp(high * room) : low < 0 ? 0 : 1];
  }

  /** In decades, at most twelve. A curve that falls further leaves through the floor, as 0 must. */
  function logRange(low, high, held) {
    const top = Math.ceil(Math.log10(high > 0 ? high : 1) + 0.01);
    const bottom = Math.min(top - 1, Math.max(top - 12, Math.floor(Math.log10(low))));
    const holds = held && held[0] <= bottom && top <= held[1];
    return holds && held[1] - held[0] <= top - bottom + 2 ? held : [bottom, top];
  }

  function compact(value) {
    const size = Math.abs(value);
    const [divisor, suffix] = size >= 1e12 ? [1, ""] : size >= 1e9 ? [1e9, "bn"] : size >= 1e6 ? [1e6, "M"] : [1, ""];
    return show(value / divisor, 5) + suffix;
  }

  function linearTicks([low, high], count) {
    const step = stepFor(high - low, count), ticks = [];
    for (let i = Math.ceil(low / step - 1e-9); i * step <= high + 1e-9 * step; i++) ticks.push([i * step, compact(i * step)]);
    return ticks;
  }

  function logTicks([low, high], count) {
    const step = Math.ceil((high - low) / Math.max(1, count)), ticks = [];
    for (let power = Math.ceil(low / step) * step; power <= high; power += step) {
      ticks.push([power, power > -4 && power < 6 ? show(10 ** power) : `10${superscript(power)}`]);
    }
    return ticks;
  }

  function timeTicks(spec, [low, high], count) {
    if (!spec.startDate) return linearTicks([low, high], count);
    const months = (high - low) / 30.4 / Math.max(1, count);
    if (months < 0.5) {
      const step = Math.ceil(stepFor(high - low, count)), days = linearTicks([low / step, high / step], (high - low) / step);
      return days.map(([i]) => [i * step, Lassa.text.when(spec, i * step).replace(/ \d+$/, "")]);
    }
    const step = [1, 2, 3, 6].find((n) => n >= months) ?? 12 * Math.ceil(months / 20), ticks = []; // a year alone needs less room
    for (let month = 0, year = dateOf(spec, low).getUTCFullYear(); ; month += step) {
      const date = new Date(Date.UTC(year, month)), t = timeOf(spec, date.getTime());
      if (t > high) return ticks;
      if (t >= low) ticks.push([t, `${months <= 12 ? `${MONTHS[date.getUTCMonth()]} ` : ""}${date.getUTCFullYear()}`]);
    }
  }

  return { linearRange, logRange, linearTicks, logTicks, timeTicks, roundUp };
})();
