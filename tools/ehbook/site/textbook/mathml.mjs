// usage: deno run mathml.mjs ADDRESS_OF_MATHJAX
// Reads a list of formulas, each with its \( \) or \[ \], and prints a list of their MathML.

// @ts-expect-error: tsc does not know deno
const { args, stdin } = Deno;
const formulas = await new Response(stdin.readable).json();
const { default: loader } = await import(args[0]);
const mathJax = await loader.init({ loader: { load: ["input/tex"] } });
const made = [];
for (const tex of formulas) {
  made.push(await mathJax.tex2mmlPromise(tex.slice(2, -2), { display: tex[1] === "[" }));
}
console.log(JSON.stringify(made));
