/* Runs the straight-line programs that Python derives from a model. They are data, never code. */
Lassa.program = (() => {
  const OPERATIONS = "add sub mul div neg pow exp log sqrt sin cos min max above".split(" ");
  const prepared = new WeakMap();

  function prepare({ states, parameters, constants, steps, outputs }) {
    const first = 1 + states + parameters + constants.length;
    const slots = new Float64Array(first + steps.length);
    slots.set(constants, 1 + states + parameters);
    const code = Int32Array.from(steps.flatMap(([name, a, b]) => [OPERATIONS.indexOf(name), a, b]));
    return { slots, code, first, states, parameters, outputs, result: new Float64Array(outputs.length) };
  }

  /** The outputs at time t, state x and parameters p. The next call reuses the returned array. */
  function run(program, t, x, p) {
    if (!prepared.has(program)) prepared.set(program, prepare(program));
    const { slots, code, first, states, parameters, outputs, result } = prepared.get(program);
    slots[0] = t;
    for (let i = 0; i < states; i++) slots[1 + i] = x[i];
    for (let i = 0; i < parameters; i++) slots[1 + states + i] = p[i];
    for (let i = 0, to = first; i < code.length; i += 3, to++) {
      const a = slots[code[i + 1]], b = slots[code[i + 2]];
      switch (code[i]) {
        case 0: slots[to] = a + b; break;
        case 1: slots[to] = a - b; break;
        case 2: slots[to] = a * b; break;
        case 3: slots[to] = a / b; break;
        case 4: slots[to] = -a; break;
        case 5: slots[to] = a ** b; break;
        case 6: slots[to] = Math.exp(a); break;
        case 7: slots[to] = Math.log(a); break;
        case 8: slots[to] = Math.sqrt(a); break;
        case 9: slots[to] = Math.sin(a); break;
        case 10: slots[to] = Math.cos(a); break;
        case 11: slots[to] = Math.min(a, b); break;
        case 12: slots[to] = Math.max(a, b); break;
        case 13: slots[to] = a > b ? 1 : 0; break;
        default: slots[to] = NaN;
      }
    }
    for (let i = 0; i < outputs.length; i++) result[i] = slots[outputs[i]];
    return result;
  }

  return { run };
})();
