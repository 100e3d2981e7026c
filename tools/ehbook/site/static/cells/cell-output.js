// What a cell shows when it runs: text as it is printed, formulas, plots and errors.

// biome-ignore lint/correctness/noUnusedVariables: cell.js uses it
class CellOutput {
  root = Live.element("div", "run-output");
  /** @type {Shown[]} */
  items = [];
  /** Each plot's element, and what is drawn in it. @type {Map<HTMLElement, unknown>} */
  #plots = new Map();

  constructor() {
    const repaint = () => {
      for (const [plot, panel] of this.#plots) Live.drawPanel(plot, panel);
    };
    const theme = { attributeFilter: ["data-theme"] };
    new MutationObserver(repaint).observe(document.documentElement, theme);
  }

  clear() {
    for (const canvas of this.root.querySelectorAll("canvas")) Chart.getChart(canvas)?.destroy();
    this.#plots.clear();
    this.items = [];
    Live.fill(this.root);
  }

  /** @param {Shown} item */
  add(item) {
    const last = this.items.at(-1);
    if (item.printed && last?.printed) {
      last.printed += item.printed;
      this.root.lastElementChild?.append(item.printed);
      return;
    }
    this.items.push(item);
    if (item.chart) this.#addPlot(item.chart, item.text ?? "");
    else if (item.tex) this.#addFormula(item.tex);
    else if (item.markdown) this.#addMarkdown(item.markdown);
    else if (item.note) this.root.append(Live.element("div", "run-help", item.note));
    else {
      const text = item.error ?? item.printed ?? item.text ?? "";
      const block = Live.element("pre", item.error && "run-error", text);
      block.tabIndex = 0; // it may scroll
      this.root.append(block);
    }
  }

  /** @param {string} text */
  #addMarkdown(text) {
    const holder = Live.element("div", "mathjax_ignore");
    this.root.append(holder);
    showMarkdown(holder, text).catch(() => holder.append(text));
  }

  /** @param {string} tex */
  async #addFormula(tex) {
    const [holder, formula] = [Live.element("div"), Live.element("div", "math", `\\[${tex}\\]`)];
    this.root.append(holder);
    await Live.fill(holder, formula);
    if (formula.scrollWidth > formula.clientWidth + 1) formula.tabIndex = 0;
  }

  /** An empty frame, in the shape that the explorers' drawing code fills. */
  static #frame() {
    const canvas = Object.assign(document.createElement("canvas"), { role: "img" });
    const chart = Live.element("div", "explorer-chart", canvas);
    return { canvas, plot: Live.element("div", "explorer-panel", Live.element("div"), chart) };
  }

  /** @param {string} chart
   * @param {string} description */
  async #addPlot(chart, description) {
    const { plot } = CellOutput.#frame();
    this.root.append(plot);
    try {
      await Live.script("chart.umd.min.js");
      if (!plot.isConnected) return;
      const [panel] = JSON.parse(chart).panels;
      Live.drawPanel(plot, panel);
      this.#plots.set(plot, panel);
    } catch (error) {
      console.warn("The plot could not be drawn:", error);
      plot.replaceChildren(`${description}. It could not be drawn here.`);
    }
  }

  /** A plot as a PNG in base 64, dark on white, with its title and legend inside it.
   * @param {string} chart */
  static async #picture(chart) {
    await Live.script("chart.umd.min.js");
    const [{ plot, canvas }, [panel]] = [CellOutput.#frame(), JSON.parse(chart).panels];
    plot.style.cssText = "position: fixed; visibility: hidden; width: 30rem; color: #222";
    document.body.append(plot);
    Live.drawPanel(plot, panel);
    const drawn = Chart.getChart(canvas);
    for (const [i, curve] of drawn.data.datasets.entries()) curve.label = panel.marks[i].label;
    drawn.options.plugins = {
      legend: { display: Boolean(panel.marks[0].label), reverse: true },
      title: { display: Boolean(panel.title), text: panel.title },
    };
    drawn.update();
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    Object.assign(pen, { globalCompositeOperation: "destination-over", fillStyle: "white" });
    pen.fillRect(0, 0, drawn.width, drawn.height);
    const [, picture] = canvas.toDataURL("image/png").split(",");
    drawn.destroy();
    plot.remove();
    return picture;
  }

  /** The outputs as a notebook file holds them. */
  forNotebook() {
    const outputs = this.items.map(async ({ printed, note, error, text, tex, markdown, chart }) => {
      if (note) return { output_type: "stream", name: "stderr", text: `${note}\n` };
      if (printed) return { output_type: "stream", name: "stdout", text: printed };
      if (error) return { output_type: "error", ename: "Error", evalue: error, traceback: [error] };
      const data = {
        "text/plain": text,
        "text/latex": tex && `$${tex}$`,
        "text/markdown": markdown,
        "image/png": chart && (await CellOutput.#picture(chart)),
      };
      return { output_type: "display_data", data, metadata: {} };
    });
    return Promise.all(outputs);
  }
}
