// Reads a typed answer as arithmetic on floats. The text is never run, and the parser, jsep, sees
// only its skeleton. This is the twin of ehlib/exercises/_typed/, where the method is explained and
// from which `Live.language` comes. The tests fuzz each against the other.

(() => {
  "use strict";

  const { limits, functions, constants, messages, ...language } = Live.language;
  const has = Object.hasOwn;
  const among = (kind, ...kinds) => kinds.includes(kind);
  const say = (key, detail = "") => messages[key].replaceAll("#", () => detail);

  class Unclear extends Error {
    constructor(key, detail) {
      super(say(key, detail));
    }
  }

  // Text to tokens

  const replace = (text, rules) =>
    rules.reduce(
      (done, [pattern, by, condition = ""]) =>
        new RegExp(condition, "u").test(done) ? done.replace(new RegExp(pattern, "gu"), by) : done,
      text,
    );
  const respell = (text) => replace(replace(text, language.raised).normalize("NFKC"), language.spellings);

  function withoutNames(text) {
    const [together] = text.match(language.namesFirst) ?? [];
    if (together) return [text.slice(together.length), together.match(new RegExp(language.label, "g")) ?? []];
    const [opening, ...rest] = text.split(new RegExp(language.nameOfAValue));
    const names = rest.filter((_, i) => i % 2 === 0);
    const values = rest.filter((_, i) => i % 2).map((value) => value.replace(/^[ ,;]+|[ ,;]+$/g, ""));
    if (names.length && (/[^ (]/.test(opening) || values.includes(""))) throw new Unclear("names");
    return [opening + values.join("; "), names];
  }

  const plain = (name) => name.replace(/[_()]|star/g, "").toLowerCase();

  function orderOf(typed, asked, count) {
    if (typed.length < 2) return [...Array(count).keys()];
    const names = typed.map(plain);
    const series = names.map((name) => name.match(language.indexed));
    let wanted = asked.map((name) => plain(respell(name)));
    if (!wanted.length && !series[0] && new Set(names).size === 1) return [...names.keys()];
    if (!wanted.length && series[0]) {
      const first = Math.min(...series.filter(Boolean).map((name) => Number(name[2])));
      wanted = names.map((_, i) => `${series[0][1]}${first + i}`);
    }
    if (String([...names].sort()) !== String([...wanted].sort())) throw new Unclear("names");
    return wanted.map((name) => names.indexOf(name));
  }

  function withoutUnit(typed, own, hasSymbols) {
    if (!own || (hasSymbols && !among(own, "bits", "%"))) return [typed, own];
    if (!has(language.units, own)) return [typed.replaceAll(respell(own), ""), own];
    const found = new Set();
    const rest = replace(typed, language.unitSpellings).replace(new RegExp(language.unitWord, "g"), (word, at, text) => {
      if (!has(language.units, word) || language.units[word][0] !== language.units[own][0]) return word;
      found.add(word);
      const isLast = text.slice(at + word.length).match(language.endsAValue);
      if (found.size > 1 || (word !== own && !isLast)) throw new Unclear("units");
      return "";
    });
    return [rest, [...found][0] ?? own];
  }

  function unframe(typed, { count, unit: own, names: asked = [], bound = "" }, hasSymbols) {
    let [text, names] = [respell(typed), []];
    if (!hasSymbols) text = replace(text, language.numbers);
    text = replace(text, language.bounds[bound] ?? []);
    const sign = text.match(language.inequality);
    if (sign) throw new Unclear("inequality", sign[0]);
    if (count > 1) [text, names] = withoutNames(replace(text, language.conjunctions));
    else text = replace(text, language.working);
    const order = orderOf(names, asked, count);
    if (order.length !== count) throw new Unclear("count", count);
    const [values, unit] = withoutUnit(text, own, hasSymbols);
    return { text: replace(values, count > 1 ? language.severalValues : language.oneValue), order, unit };
  }

  function firstName(letters, symbols) {
    const names = [...Object.keys(symbols), ...Object.keys(functions), "log"];
    const exact = [...names, ...Object.keys(constants)].filter((name) => letters.startsWith(name));
    const alike = names.filter((name) => letters.toLowerCase().startsWith(name.toLowerCase()));
    return [...exact, ...alike].reduce((best, name) => (name.length > best.length ? name : best), "");
  }

  function* split(word, symbols, spaced) {
    let [rest, kind] = [word.replaceAll("_", ""), ""];
    while (rest) {
      let text = firstName(rest, symbols);
      if (text === "log") throw new Unclear("log");
      if (text) kind = has(functions, text) ? "function" : "name";
      else if (kind === "function" && /^[0-9]+$/.test(rest)) [text, kind] = [rest, "number"];
      else throw new Unclear(Object.keys(symbols).length ? "word" : "words", word);
      yield { kind, text, spaced };
      [rest, spaced] = [rest.slice(text.length), false];
    }
  }

  function hasLooseE(tokens) {
    const texts = tokens.filter(({ kind }) => kind !== "(").map(({ text }) => text);
    return texts.some((text, i) => text === "e" && texts[i + 1] !== "^" && !language.logarithms.includes(texts[i - 1]));
  }

  function scan(text, symbols, decimalComma) {
    const number = language.number.replace("MARK", decimalComma ? "[.,]" : "\\.");
    const pattern = `( *)(?:(${number})|(${language.word})|(${language.positivePart})|([^ ]))`;
    const tokens = [];
    for (const [, space, digits, word, positive, sign] of text.matchAll(new RegExp(pattern, "gu"))) {
      const spaced = Boolean(space);
      if (digits) {
        if (new RegExp(language.thousands).test(digits)) throw new Unclear("thousands", digits);
        if (digits.includes("E") && has(symbols, "E")) throw new Unclear("exponent", digits);
        tokens.push({ kind: "number", text: digits.replace(",", ".").replaceAll(" ", ""), spaced });
      } else if (word) {
        tokens.push(...split(word, symbols, spaced));
      } else if (positive) {
        tokens.push({ kind: "^", text: "^" }, { kind: "positive", text: "+" });
      } else if ("+-*/^(),;".includes(sign)) {
        tokens.push({ kind: sign.replace(";", ","), text: sign, spaced });
      } else {
        throw new Unclear(sign === language.raisedPoint ? "dot" : "character", sign);
      }
    }
    if (tokens.length > limits.tokens) throw new Unclear("long");
    if (has(symbols, "E") && !has(symbols, "e") && hasLooseE(tokens)) throw new Unclear("euler");
    return tokens;
  }

  function skeleton(tokens, isList) {
    const kinds = tokens.map(({ kind }) => kind);
    let [code, depth, complete] = ["", 0, false];
    tokens.forEach(({ kind, text, spaced }, i) => {
      const before = kinds[i - 1];
      if (among(kind, "number", "name", "function", "positive", "(")) {
        if (complete && kind === "number" && (before === "number" || (isList && spaced))) {
          if (!(isList && spaced)) throw new Unclear("adjacent");
          code += ",";
        } else if (complete) {
          const inExponent =
            among(before, "number", "name") &&
            (kinds[i - 2] === "^" || (kinds[i - 2] === "-" && kinds[i - 3] === "^"));
          if (inExponent && kind !== "(" && !spaced) throw new Unclear("power");
          code += "%";
        }
        if (kind === "(") {
          code += before === "function" ? "(" : "g(";
          depth++;
        } else {
          code += before === "function" ? `(t${i})` : `t${i}`;
        }
        if (kind === "function" && kinds[i + 1] !== "(") {
          const reachesOn = among(kinds[i + 2], "number", "name", "function", "(", "^");
          if (!among(kinds[i + 1], "number", "name") || reachesOn) throw new Unclear("bare", text);
        }
        complete = !among(kind, "function", "(");
      } else if (!complete && !among(kind, "+", "-")) {
        throw new Unclear("gap", text);
      } else {
        code += { "^": "**", "+": " + ", "-": " - " }[kind] ?? kind;
        complete = kind === ")";
        if (complete) depth--;
      }
      if (depth < 0) throw new Unclear("brackets");
      if (depth > limits.depth) throw new Unclear("long");
    });
    if (depth) throw new Unclear("brackets");
    if (!complete) throw new Unclear("unfinished");
    return `g(${code})`;
  }

  // Tokens to terms

  const make = (kind, terms = [], text = "") => ({ kind, terms, text });
  const isLonePlus = ({ kind, terms }) => kind === "positive" && !terms.length;
  const isFactor = ({ kind, terms }) => language.logarithms.includes(kind) && !(kind === "ln" && terms[0].text === "2");

  function term(node, tokens) {
    if (node.type === "Identifier") {
      const { kind, text } = tokens[node.name.slice(1)];
      return make(kind, [], text);
    }
    if (node.type === "UnaryExpression") {
      const operand = term(node.argument, tokens);
      return node.operator === "-" ? make("negative", [operand]) : operand;
    }
    if (node.type === "BinaryExpression") {
      if (node.operator === "**" && node.left.type === "UnaryExpression") {
        // jsep takes -r^2 for (-r)^2.
        return term({ ...node.left, argument: { ...node, left: node.left.argument } }, tokens);
      }
      const sign = node.operator.replace("**", "^");
      const [left, right] = [term(node.left, tokens), term(node.right, tokens)];
      if (sign === "%" && left.kind === "/" && !isFactor(right)) throw new Unclear("division");
      if (isLonePlus(left)) throw new Unclear("power");
      return isLonePlus(right) ? make("positive", [left]) : make(sign, [left, right]);
    }
    const terms = node.arguments.map((argument) => term(argument, tokens));
    if (node.callee.name === "g") return make("brackets", terms);
    const name = tokens[node.callee.name.slice(1)].text;
    const [least, most] = functions[name];
    if (terms.length < least || terms.length > most) throw new Unclear("arguments", name);
    return make(name, terms);
  }

  const holdsList = ({ kind, terms }) => (kind === "brackets" && terms.length > 1) || terms.some(holdsList);

  function reading(text, symbols, count, comma) {
    const tokens = scan(text, symbols, comma);
    let items = term(jsep(skeleton(tokens, count > 1)), tokens).terms;
    while (items.length === 1 && items[0].kind === "brackets") items = items[0].terms;
    if (items.some(holdsList)) throw new Unclear("nested");
    if (items.length !== count) throw new Unclear(count > 1 ? "count" : "one", count);
    return items;
  }

  function read(typed, symbols, field) {
    if ([...typed].length > limits.characters) throw new Unclear("long");
    const { text, order, unit } = unframe(typed, field, Object.keys(symbols).length > 0);
    if (/^ *$/.test(text)) throw new Unclear("empty");
    const hasComma = /[0-9],[0-9]/.test(text) && !/[.,][0-9]+,[0-9]/.test(text);
    const [readings, faults] = [[], []];
    for (const comma of hasComma ? [true, false] : [false]) {
      try {
        readings.push(reading(text, symbols, field.count, comma));
      } catch (fault) {
        if (!(fault instanceof Unclear)) throw fault;
        faults.push(fault);
      }
    }
    if (readings.length > 1) throw new Unclear("commas");
    if (!readings.length) throw faults[0];
    return [order.map((place) => readings[0][place]), unit];
  }

  // Terms to values and TeX

  const OPERATIONS = {
    "+": (x, y) => x + y,
    "-": (x, y) => x - y,
    "*": (x, y) => x * y,
    "%": (x, y) => x * y,
    "/": (x, y) => x / y,
    "^": Math.pow,
    frac: (x, y) => x / y,
    brackets: (x) => x,
    negative: (x) => -x,
    positive: (x) => Math.max(x, 0),
    ln: Math.log,
  };

  function value({ kind, terms, text }, point) {
    let result;
    if (kind === "number") {
      result = parseFloat(text) / (text.endsWith("%") ? 100 : 1);
    } else if (kind === "name") {
      result = has(point, text) ? point[text] : constants[text][0];
    } else {
      const values = terms.map((part) => value(part, point));
      result = values.some(Number.isNaN) ? NaN : (OPERATIONS[kind] ?? Math[kind])(...values);
    }
    return Number.isFinite(result) ? result : NaN;
  }

  function convert(x, from, to) {
    if (from === to) return x;
    const [[, size, fromDecibels], [, newSize, toDecibels]] = [language.units[from], language.units[to]];
    const plain = (fromDecibels ? 10 ** (x / 10) : x) * (size / newSize);
    const result = toDecibels ? 10 * Math.log10(plain) : plain;
    return Number.isFinite(result) ? result : NaN;
  }

  function texOf({ kind, terms, text }, symbols, bare = false) {
    const inner = (i) => texOf(terms[i], symbols, true);
    if (kind === "number") return text.replace(/[eE]\+?(-?[0-9]+)/, "{\\times}10^{$1}").replace("%", "\\%");
    if (kind === "name") return has(symbols, text) ? symbols[text] : constants[text][1];
    if (kind === "brackets") return bare ? inner(0) : `\\left(${inner(0)}\\right)`;
    if (among(kind, "/", "frac")) return `\\frac{${inner(0)}}{${inner(1)}}`;
    if (has(functions, kind)) return functions[kind][2].replace("#", () => terms.map((_, i) => inner(i)).join(", "));
    let left = texOf(terms[0], symbols);
    if (kind === "negative") return `-${left}`;
    if (among(kind, "^", "positive")) {
      const isCompound = terms[0].kind === "frac" || (terms[0].kind === "number" && left.includes("times"));
      if (isCompound) left = `\\left(${left}\\right)`;
      return `{${left}}^{${kind === "^" ? inner(1) : "+"}}`;
    }
    const right = texOf(terms[1], symbols);
    const isSilent = kind === "%" && !/^(\{?[0-9.]|\\frac)/.test(right);
    return `${left} ${isSilent ? "\\," : among(kind, "*", "%") ? "\\cdot" : kind} ${right}`;
  }

  function tex(items, symbols) {
    const listed = items.map((item) => texOf(item, symbols, true)).join(",\\ ");
    return items.length > 1 ? `\\left(${listed}\\right)` : listed;
  }

  Live.reader = { read, replace, value, convert, tex, say, Unclear };
})();
