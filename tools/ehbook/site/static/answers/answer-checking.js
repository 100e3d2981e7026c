// Marks what was typed for one part of an exercise. This is the twin of
// ehlib/exercises/_checking.py, which says what a part holds. A judge runs in Python alone.

(() => {
  "use strict";

  const { read, replace, value, convert, tex, say, Unclear } = Live.reader;
  const THREE_FIGURES = 5e-3;
  const verdict = (status, message, hint = "") => ({ status, message, hint });

  function unitOf(part, position) {
    const { name, unit } = part.fields[position];
    const stated = (name || part.prompt).match(Live.language.statedUnit)?.[1];
    return unit || (Object.hasOwn(Live.language.units, stated) ? stated : "");
  }

  function understand(part, position, text) {
    const [own, symbols] = [unitOf(part, position), part.symbols ?? {}];
    const [items, unit] = read(text, symbols, { ...part.fields[position], unit: own });
    const points = (part.points ?? [[]]).map((point) =>
      Object.fromEntries(Object.keys(symbols).map((name, i) => [name, point[i]])),
    );
    const table = items.map((item) => points.map((point) => convert(value(item, point), unit, own)));
    if (table.some((row) => row.every(Number.isNaN))) throw new Unclear("undefined");
    const otherUnit = unit === own ? "" : `\\ \\mathrm{${unit}}`.replace("mu", "\\mu ");
    return { table, tex: tex(items, symbols) + otherUnit };
  }

  const agreeing = (typed, wanted, tolerance, floor) =>
    wanted.filter((row, i) => row.every((y, j) => Math.abs(typed[i][j] - y) <= tolerance * Math.abs(y) + floor))
      .length;

  const isRounded = (typed, wanted) =>
    wanted.every(([y], i) => {
      const [x] = typed[i];
      const step = Number(`1e${y.toExponential(6).split("e")[1] - 1}`);
      const isShort = y !== 0 && Math.abs(x - y) <= 0.51 * step && Math.abs(x / step - Math.round(x / step)) < 1e-9;
      return isShort || Math.abs(x - y) <= THREE_FIGURES * Math.abs(y);
    });

  const isWholeDecibels = (typed, wanted, floor) =>
    wanted.every(([y], i) => {
      const [x] = typed[i];
      return Math.abs(x - y) <= (Number.isInteger(x) ? Math.max(floor, THREE_FIGURES * Math.abs(y)) : floor);
    });

  function compare(part, typed) {
    const { value: wanted, tolerance, floor } = part;
    const right = agreeing(typed, wanted, tolerance, floor);
    if (right === wanted.length) return verdict("right", say("right"));
    const slip = part.slips.find((slip) => agreeing(typed, slip.value, tolerance, floor) === wanted.length);
    if (slip) return verdict("wrong", say("wrong"), slip.hint);
    if (part.kind === "formula") {
      if (typed.flat().some(Number.isNaN)) return verdict("wrong", say("partly"), part.hint);
      if (agreeing(typed, wanted, THREE_FIGURES, floor) === wanted.length) return verdict("unclear", say("inexact"));
    } else if (tolerance === THREE_FIGURES && isRounded(typed, wanted)) {
      return verdict("unclear", say("rounded"));
    } else if (!tolerance && isWholeDecibels(typed, wanted, floor)) {
      return verdict("unclear", say("decibels"));
    }
    return verdict("wrong", right > 1 ? say("some", right) : say("wrong"), part.hint);
  }

  function choose(part, chosen) {
    if (!chosen.length) return verdict("unclear", say("choose"));
    if (String(chosen) === String(part.value)) return verdict("right", say("right"));
    const slip = part.slips.find((slip) => chosen.includes(slip.value));
    return verdict("wrong", say("wrong"), (slip ?? part).hint);
  }

  function isRightInThousands(part, text) {
    try {
      return compare(part, understand(part, 0, replace(text, Live.language.grouped)).table).status === "right";
    } catch (fault) {
      if (!(fault instanceof Unclear)) throw fault;
      return false;
    }
  }

  // `judge` takes the numbers of a part that is judged, and promises its status and message.
  async function mark(part, entry, judge) {
    if (part.kind === "choice") return choose(part, entry);
    const tables = [];
    for (const [position, { name }] of part.fields.entries()) {
      try {
        tables.push(understand(part, position, entry[position]).table);
      } catch (fault) {
        if (!(fault instanceof Unclear)) throw fault;
        if (part.value && isRightInThousands(part, entry[0])) return verdict("right", say("grouped"));
        return verdict("unclear", name ? `${name}: ${fault.message}` : fault.message);
      }
    }
    if (part.value) return compare(part, tables[0]);
    const [status, message] = await judge(tables.map((table) => table.map(([x]) => x)));
    return verdict(status, message, status === "wrong" ? part.hint : "");
  }

  Live.marking = { understand, mark };
})();
