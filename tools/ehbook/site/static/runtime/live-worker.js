// Runs Python in Pyodide, off the page's thread, for explorers, answers and derivations alike.
// Each message names a job and carries a port for the reply.

const ENTRIES = {
  frame: ["ehlib.explorers._page", "frame_json"],
  judge: ["ehlib.exercises._judging", "judge_json"],
  practice: ["in_page.practice", "question_json"],
};

let python, kernel;

async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

function mount(name, archive) {
  python.FS.writeFile(`/${name}`, archive);
  python.runPython(`import sys; sys.path.insert(0, "/${name}")`);
}

function loadPython(files) {
  // Browsers refuse a module or WebAssembly of the wrong type, and older servers know neither.
  const load = async (name) => {
    const module = new Blob([await download(files[name])], { type: "text/javascript" });
    return import(URL.createObjectURL(module));
  };
  return new Promise((resolve, reject) => {
    // Pyodide takes no address for its WebAssembly, and if that will not load, it only logs the
    // fact and waits for ever.
    const fetchAny = fetch;
    self.fetch = async (address, ...rest) => {
      if (!String(address).endsWith("/pyodide.asm.wasm")) return fetchAny(address, ...rest);
      const { body } = await fetchAny(files["pyodide.asm.wasm"], ...rest);
      return new Response(body, { headers: { "Content-Type": "application/wasm" } });
    };
    const instantiate = WebAssembly.instantiateStreaming;
    WebAssembly.instantiateStreaming = (...parts) => {
      const started = instantiate(...parts);
      started.catch(reject);
      return started;
    };
    Promise.all([load("pyodide.mjs"), load("pyodide.asm.mjs")])
      .then(([{ loadPyodide }, core]) =>
        loadPyodide({
          indexURL: new URL(".", location.href).href,
          createPyodideModule: core.default,
          stdLibURL: files["python_stdlib.zip"],
          lockFileURL: files["pyodide-lock.json"],
        }),
      )
      .then(resolve, reject);
  });
}

const JOBS = {
  async start(files) {
    if (python) return;
    let archive;
    [python, archive] = await Promise.all([loadPython(files), download(files["ehlib.zip"])]);
    mount("ehlib.zip", archive);
  },

  // Prepare to run cells, and give Python's version.
  cells([sympy, numpy]) {
    mount("sympy.zip", new Uint8Array(sympy));
    // Compiled modules cannot be imported from a zip, so this one is unpacked.
    python.unpackArchive(numpy, "zip", { extractDir: "/numpy" });
    // The imports make many objects and free none, so the collector would only slow them.
    python.runPython('import gc; gc.disable(); sys.path.insert(0, "/numpy"); import sympy');
    python.pyimport("in_page.integers").widen();
    kernel = python.pyimport("in_page.running").PageKernel();
    return python.runPython("gc.freeze(); gc.enable(); sys.version.split()[0]");
  },

  run(request, reply) {
    return kernel.run(JSON.stringify(request), (news) => reply.postMessage({ news }));
  },
};

const functions = {};

function call(job, request) {
  const [module, name] = ENTRIES[job];
  functions[job] ??= python.pyimport(module)[name].copy();
  return JSON.parse(functions[job](JSON.stringify(request)));
}

onmessage = async ({ data: { job, request }, ports: [reply] }) => {
  try {
    reply.postMessage({ result: job in JOBS ? await JOBS[job](request, reply) : call(job, request) });
  } catch (error) {
    reply.postMessage({ failed: String(error) });
  }
};
