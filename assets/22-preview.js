/* A scenario solved in the browser, in the shape of the server's result (lassalab/report/browser.py). */
Lassa.preview = (() => {
  const { run } = Lassa.program;
  const { solve, factorise, substitute } = Lassa.solver;
  const sorted = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);

  function segmentsOf(spec, scenario, values) {
    const { horizon, interventions } = scenario;
    const switches = sorted([0, horizon, ...interventions.flatMap((i) => [i.start, i.end]).filter((t) => t < horizon)]);
    return switches.slice(1).map((end, s) => {
      const start = switches[s], active = interventions.filter((i) => i.start <= start && start < i.end);
      const inForce = (p, j) => active.findLast((i) => i.parameter === p.name)?.value ?? values[j];
      return { start, end, values: spec.parameters.map(inForce) };
    });
  }

  /** 200 to 500 round times, and the horizon. */
  function roundTimes(horizon) {
    const steps = Array.from({ length: 13 }, (_, i) => [1, 2, 5].map((digit) => Number(`${digit}e${i - 9}`))).flat();
    const step = steps.find((candidate) => 500 * candidate >= horizon);
    return [...Array.from({ length: Math.ceil(horizon / step - 0.01) }, (_, k) => (step >= 1 ? k * step : k / Math.round(1 / step))), horizon];
  }

  function peakOf(time, curve, segments) {
    const top = curve.reduce((best, value, i) => (value > curve[best] ? i : best), 0);
    const plain = { peak: curve[top], peak_time: time[top] };
    if (top === 0 || top === time.length - 1 || segments.some((s) => s.start === time[top])) return plain;
    const before = time[top - 1] - time[top], after = time[top + 1] - time[top];
    const left = (curve[top - 1] - curve[top]) / before, right = (curve[top + 1] - curve[top]) / after;
    const bend = (right - left) / (after - before), slope = left - bend * before, shift = -slope / (2 * bend);
    return bend < 0 ? { peak: curve[top] + (slope * shift) / 2, peak_time: time[top] + shift } : plain;
  }

  /** Empty where the model has no closed form; the server then supplies the numbers. */
  function numbersOf(spec, initial, values) {
    const numbers = {};
    for (const [id, program] of Object.entries(spec.equations.numbers)) {
      const [value, ...raw] = run(program, 0, initial, values);
      const indices = raw.map((index, j) => (values[j] === 0 || Math.abs(index) < 1e-11 ? 0 : index));
      if (Number.isFinite(value)) numbers[id] = { value, indices: value && indices.every(Number.isFinite) ? indices : null };
    }
    const cycles = Object.keys(spec.equations.numbers).filter((id) => id !== "paper").map((id) => numbers[id]);
    if (cycles.length && cycles.every(Boolean)) numbers.r0 = cycles.reduce((a, b) => (b.value > a.value ? b : a));
    return numbers;
  }

  /** The largest eigenvalue of a small non-negative matrix. */
  function radius(matrix) {
    if (matrix.length < 2) return matrix[0]?.[0] ?? 0;
    if (matrix.length === 2) {
      const [[a, b], [c, d]] = matrix;
      return (a + d + Math.sqrt((a - d) ** 2 + 4 * b * c)) / 2;
    }
    let vector = matrix.map(() => 1 / matrix.length), value = 1;
    for (let round = 0; round < 30 && value; round++) { // adding `value` keeps a pure cycle from oscillating
      const image = matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));
      value = image.reduce((a, b) => a + b);
      vector = image.map((entry, j) => (entry / value + vector[j]) / 2);
    }
    return value;
  }

  /** `read` of the program's outputs, at each time of a run. */
  const along = (program, time, rows, segments, read) =>
    time.map((t, at) => read(run(program, t, rows.map((row) => row[at]), segments.findLast((s) => s.start <= t).values)));

  function effectiveOf(spec, time, rows, segments) {
    const { cycles, timed, unprompted, matricesNow: { index, program } } = spec.equations;
    const start = rows.map((row) => Math.max(row[0], 1)); // as Linearised.changing_unprompted
    const changing = (t) => run(unprompted, t, start, segments[0].values).some((change) => Math.abs(change) > 0);
    if (timed ? time.some(changing) : changing(0)) return time.map(() => null);
    const blocks = cycles.map((members) => {
      const n = members.length;
      const entries = index
        .map(([which, i, j], from) => ({ which, from, i: members.indexOf(i), j: members.indexOf(j) }))
        .filter(({ i, j }) => i >= 0 && j >= 0);
      const infecting = sorted(entries.filter((e) => e.which === 0).map((e) => e.i));
      return { n, entries, infecting, transposed: new Float64Array(n * n),
               newRows: members.map(() => new Float64Array(n)) };
    });
    return along(program, time, rows, segments, (values) => {
      const largest = Math.max(0, ...blocks.map(({ n, entries, infecting, transposed, newRows }) => {
        transposed.fill(0);
        for (const i of infecting) newRows[i].fill(0);
        for (const { which, from, i, j } of entries) {
          if (which) transposed[j * n + i] = values[from];
          else newRows[i][j] = values[from];
        }
        factorise(transposed, n);
        for (const i of infecting) substitute(transposed, n, newRows[i]); // a row of F·V⁻¹
        return radius(infecting.map((i) => infecting.map((j) => newRows[i][j])));
      }));
      return Number.isFinite(largest) ? largest : null;
    });
  }

  function infectedOf(spec, { time, series }) {
    const total = new Float64Array(time.length);
    for (const i of spec.infectedPeople) for (let at = 0; at < time.length; at++) total[at] += series[i][at];
    return total;
  }

  /** Null if the run fails or a head count goes below zero. */
  function compute(spec, scenario) {
    const values = spec.parameters.map((p) => scenario.values[p.name]);
    const initial = spec.compartments.map((c) => scenario.initial[c.name]);
    const segments = segmentsOf(spec, scenario, values);
    const time = sorted([...roundTimes(scenario.horizon), ...Lassa.constants.early.map((f) => f * scenario.horizon), ...segments.map((s) => s.start)]);
    const rows = solve(spec.equations, initial, segments, time);
    const negative = (c, i) => c.population && rows[i].some((value) => value < -1e-7 && value < -1e-4 * Math.max(...rows[i]));
    if (!rows || spec.compartments.some(negative)) return null;
    const series = rows.slice(0, initial.length), totals = rows.slice(initial.length).map((row) => row.at(-1));
    let effective;
    return {
      time, series, totals,
      outcomes: { infections: totals[0], deaths: totals[1], ...peakOf(time, infectedOf(spec, { time, series }), segments) },
      numbers: numbersOf(spec, initial, values),
      get observed() { return spec.equations.observed && along(spec.equations.observed, time, series, segments, ([rate]) => rate); },
      get effective() { return (effective ??= effectiveOf(spec, time, series, segments)); },
    };
  }

  return { compute, infectedOf, roundTimes };
})();
