// What explorers, answer boxes and derivations share: one Python, and ways to load and typeset.
// It adds to `Live`, which live/manifest.js defines.
// These are plain scripts, since browsers refuse modules from file://.

(() => {
  "use strict";

  const PYTHON = [
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
    "ehlib.zip",
  ];

  Live.fromFile = location.protocol === "file:";
  Live.SERVE = "open the book at its web address. In a clone of the book, “python run.py serve” gives one.";
  Live.NO_PYTHON =
    "Python could not load. Check your connection and reload the page, or try another browser. " +
    "The notebooks, at the foot of this page, do the same without it.";

  // Remembers a promise for each argument, unless it fails: the network may come back.
  function once(make) {
    const made = new Map();
    return (key) => {
      if (!made.has(key)) {
        made.set(key, make(key));
        made.get(key).catch(() => made.delete(key));
      }
      return made.get(key);
    };
  }

  Live.address = (name) => new URL(Live.files[name], Live.base).href;

  Live.script = once(async (name) => {
    const src = Live.address(name);
    await new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });
  });

  Live.element = (tag, className, ...children) => {
    const element = Object.assign(document.createElement(tag), className && { className });
    element.append(...children);
    return element;
  };

  Live.button = (label, action) => {
    const button = Object.assign(Live.element("button", "", label), { type: "button" });
    button.addEventListener("click", action);
    return button;
  };

  let typesetting = Promise.resolve();

  // Replace an element's content, and typeset whatever in it has the class "math".
  Live.fill = (element, ...children) => {
    window.MathJax?.typesetClear?.([element]);
    element.replaceChildren(...children);
    if (!element.querySelector(".math")) return Promise.resolve();
    typesetting = typesetting
      .then(() => window.MathJax?.startup?.promise)
      .then(() => window.MathJax?.typesetPromise?.([...element.querySelectorAll(".math")]))
      .catch((error) => console.warn("MathJax failed:", error));
    return typesetting;
  };

  // Python

  class Stopped extends Error {}

  // One worker, from its start until it is stopped or fails.
  class Session {
    constructor() {
      this.worker = new Worker(Live.address("live-worker.js"), { type: "module" });
      this.waiting = new Set();
      this.worker.onerror = () => this.end(new Error("the worker failed"));
      const files = PYTHON.map((name) => [name, Live.address(name)]);
      this.ready = this.send("start", Object.fromEntries(files));
      this.ready.catch((error) => this.end(error));
    }

    send(job, request, hear) {
      return new Promise((resolve, reject) => {
        if (this.ended) return reject(this.ended);
        const { port1, port2 } = new MessageChannel();
        this.waiting.add(reject);
        port1.onmessage = ({ data }) => {
          if (data.news) return hear(JSON.parse(data.news));
          port1.close();
          this.waiting.delete(reject);
          if (data.failed) reject(new Error(data.failed));
          else resolve(data.result);
        };
        this.worker.postMessage({ job, request }, [port2]);
      });
    }

    async ask(job, request, hear) {
      await this.ready;
      return this.send(job, request, hear);
    }

    end(reason = new Stopped()) {
      this.ended ??= reason;
      this.worker.terminate();
      for (const reject of this.waiting) reject(this.ended);
    }
  }

  Live.newSession = () => new Session();

  let session;
  Live.session = () => (session && !session.ended ? session : (session = new Session()));

  // For jobs that keep no state, and so can start again if a derivation is stopped under them.
  Live.ask = async (job, request) => {
    for (;;) {
      try {
        return await Live.session().ask(job, request);
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
      }
    }
  };
})();
