// usage: deno run compile.mjs PYODIDE_FOLDER
// Compiles, for the Python in that Pyodide, the zips in the current folder:
//   sympy-source.zip -> sympy.zip: every module, without its docstrings
//   Pyodide's own standard library -> stdlib.zip: the modules that a page imports

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(resolve(folder, "pyodide.mjs")));
const python = await loadPyodide({ indexURL: resolve(folder) });
python.FS.writeFile("/sympy-source.zip", readFileSync("sympy-source.zip"));
python.runPython(`
import gc, importlib.util, marshal, os, sys, zipfile
import colorsys, ctypes, fractions, html, timeit  # what ehlib and SymPy add to Pyodide's imports

gc.disable()
UNCHECKED = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # PEP 552


def compile_zip(path, target, is_wanted, optimize):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as bytecode:
        for name in filter(is_wanted, source.namelist()):
            code = compile(source.read(name), name, "exec", dont_inherit=True, optimize=optimize)
            bytecode.writestr(name + "c", UNCHECKED + marshal.dumps(code))


stdlib = os.path.dirname(timeit.__file__)
imported = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
compile_zip(stdlib, "/stdlib.zip", lambda name: f"{stdlib}/{name}" in imported, 0)
compile_zip("/sympy-source.zip", "/sympy.zip", lambda name: True, 2)
`);
for (const name of ["stdlib.zip", "sympy.zip"]) writeFileSync(name, python.FS.readFile(`/${name}`));
