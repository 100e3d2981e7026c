// Wakes the explorers on a page. It knows nothing of any one of them: it sends the controls'
// positions to ehlib in a worker, and hands what comes back to Chart.js.

(() => {
  "use strict";

  const { SERVE } = Live;

  // Charts

  const MARKERS = { square: "rect", diamond: "rectRot", cross: "crossRot" };
  const faded = (colour, opacity) => Chart.helpers.color(colour).alpha(opacity).rgbString();

  function dataset(mark, index, ink, zoom) {
    const colour = mark.colour || ink;
    const gap = { x: NaN, y: NaN };
    return {
      data: mark.paths.flatMap((path) => [...path.map(([x, y]) => ({ x, y })), gap]),
      order: -index,
      showLine: mark.fill > 0 || mark.stroke !== "none",
      fill: mark.fill > 0 && "shape",
      backgroundColor: faded(colour, mark.fill || 1),
      borderColor: colour,
      borderWidth: mark.stroke === "none" ? 0 : 2.25 * zoom,
      borderDash: mark.stroke === "dashed" ? [8 * zoom, 4 * zoom] : [],
      borderJoinStyle: "round",
      pointStyle: MARKERS[mark.marker] ?? mark.marker,
      pointRadius: ({ none: 0, circle: 4.5 }[mark.marker] ?? 6) * zoom,
      pointBorderWidth: mark.marker === "cross" ? 2.25 * zoom : 0,
      clip: mark.marker === "none" ? 1 : 8 * zoom,
    };
  }

  function axis(scale, upright, ink, font) {
    return {
      type: scale.log ? "logarithmic" : "linear",
      min: scale.low,
      max: scale.high,
      title: { display: true, text: scale.label, color: ink, font, padding: 2 },
      border: { color: faded(ink, 0.5) },
      grid: { display: upright, color: faded(ink, 0.12), drawTicks: false },
      ticks: {
        color: ink,
        font,
        padding: 7,
        autoSkip: false,
        maxRotation: 0,
        callback: (value) => scale.ticks.find(([tick]) => tick === value)?.[1],
      },
      afterBuildTicks: (built) => (built.ticks = scale.ticks.map(([value]) => ({ value }))),
      // A fixed margin keeps the plot still when its tick labels change length.
      afterFit: (built) => upright && (built.width = Math.max(built.width, (58 * font.size) / 12)),
    };
  }

  function drawPanel(element, panel) {
    element.firstElementChild.innerHTML = panel.heading; // escaped by ehlib
    const canvas = element.querySelector("canvas");
    const [x, y] = panel.scales;
    canvas.setAttribute("aria-label", `${panel.title}: ${y.label} against ${x.label}`);
    const { color: ink, fontFamily: family } = getComputedStyle(element);
    const font = { family, size: parseFloat(getComputedStyle(canvas).fontSize) };
    const zoom = font.size / 12;
    const chart = Chart.getChart(canvas) ?? new Chart(canvas, { type: "scatter", options: {
      animation: false,
      events: [],
      maintainAspectRatio: false,
      plugins: { legend: false, tooltip: false },
    } });
    chart.options.layout = { autoPadding: false, padding: { top: 2 * zoom, right: 8 * zoom } };
    chart.options.scales = { x: axis(x, false, ink, font), y: axis(y, true, ink, font) };
    chart.data.datasets = panel.marks.map((mark, i) =>
      Object.assign(chart.data.datasets[i] ?? {}, dataset(mark, i, ink, zoom)),
    );
    chart.update();
  }

  Live.drawPanel = drawPanel;

  // One explorer

  class Explorer {
    constructor(root) {
      this.root = root;
      this.name = root.dataset.explorer;
      this.controls = [...root.querySelectorAll("[data-stops]")].map((input) => ({
        input,
        key: `${this.name}.${input.name}`,
        ...JSON.parse(input.dataset.stops),
      }));
      if (Live.fromFile) {
        this.say(`To make this figure live, ${SERVE}`);
        return;
      }
      root.dataset.state = "waiting";
      this.followLink();
      root.addEventListener("input", () => this.moved());
      root.addEventListener("click", ({ target }) => this.pressed(target.dataset));
      if (navigator.connection?.saveData) {
        this.say("Move a control to load Python (14 MB) and make this figure live.");
      } else {
        const wake = (entries) => entries.some((entry) => entry.isIntersecting) && this.wake();
        new IntersectionObserver(wake, { rootMargin: "400px" }).observe(root);
      }
      const repaint = () => this.frame && this.paint();
      new MutationObserver(repaint).observe(document.documentElement, {
        attributeFilter: ["data-theme"],
      });
      // A large explorer's text grows with it.
      new ResizeObserver(() => root.matches(".large") && repaint()).observe(root);
      this.enlarger = root.querySelector('[data-action="enlarge"]');
      this.enlarger.hidden = !document.fullscreenEnabled;
      root.addEventListener("fullscreenchange", () => {
        const large = root.classList.toggle("large", document.fullscreenElement === root);
        this.enlarger.textContent = large ? "Leave full screen" : "Full screen";
        repaint();
      });
    }

    get positions() {
      return this.controls.map(({ input }) => Number(input.value));
    }

    set positions(positions) {
      this.controls.forEach(({ input, texts }, i) => {
        input.value = positions[i];
        if (input.type !== "range") return;
        input.setAttribute("aria-valuetext", texts[positions[i]]);
        input.previousElementSibling.textContent = texts[positions[i]];
      });
    }

    say(text) {
      this.root.querySelector(".explorer-status").replaceChildren(...[text].flat());
    }

    // A link's text is only ever compared with the stops. It reaches neither page nor Python.
    followLink() {
      const query = new URLSearchParams(location.search);
      const refused = [];
      this.positions = this.controls.map(({ input, key, values, start }) => {
        const text = query.get(key);
        if (text === null) return start;
        const position = values.findIndex((v) => v === text || (text.trim() && v === Number(text)));
        if (position < 0) refused.push(input.labels[0].textContent);
        return position < 0 ? start : position;
      });
      this.notice = refused.length
        ? `The link has no allowed value for ${refused.join(", ")}, so the default is used.`
        : "";
    }

    writeLink() {
      const link = new URL(location.href);
      for (const { input, key, values, start } of this.controls) {
        if (Number(input.value) === start) link.searchParams.delete(key);
        else link.searchParams.set(key, values[input.value]);
      }
      link.hash = this.root.id;
      history.replaceState(history.state, "", link);
    }

    async pressed({ action, positions }) {
      if (positions) {
        this.moved(JSON.parse(positions));
      } else if (action === "reset") {
        this.moved(this.controls.map(({ start }) => start));
        if (location.search) this.writeLink();
      } else if (action === "enlarge") {
        if (document.fullscreenElement) document.exitFullscreen();
        else this.root.requestFullscreen();
      } else if (action === "share") {
        this.writeLink();
        try {
          await navigator.clipboard.writeText(location.href);
          this.say("A link to this setting is copied.");
        } catch {
          this.say("The address bar now holds a link to this setting.");
        }
      }
    }

    moved(positions = this.positions) {
      this.positions = positions;
      this.notice = "";
      if (this.awake) this.redraw();
      else this.wake();
    }

    async wake() {
      if (this.root.dataset.state !== "waiting") return;
      this.root.dataset.state = "loading";
      this.say(Live.whyBusy?.().length ? Live.whyBusy() : "Loading Python to make this figure live…");
      try {
        await Promise.all([Live.ask("frame", [this.name, this.positions]), Live.script("chart.umd.min.js")]);
      } catch (error) {
        this.fail(error);
        return;
      }
      this.awake = true;
      this.redraw();
    }

    fail(error) {
      console.warn("The explorer could not run:", error);
      this.root.dataset.state = "failed";
      this.say(Live.NO_PYTHON);
    }

    // One request at a time, so that a fast drag skips settings instead of queueing them.
    async redraw() {
      if (this.busy) return;
      this.busy = true;
      if (Live.whyBusy?.().length) this.say(Live.whyBusy());
      try {
        while (this.root.dataset.drawn !== String(this.positions)) {
          const positions = this.positions;
          this.frame = await Live.ask("frame", [this.name, positions]);
          this.paint();
          this.root.dataset.drawn = positions;
        }
        this.say(this.notice);
      } catch (error) {
        this.fail(error);
      }
      this.busy = false;
    }

    // The live parts are copies, so that the static ones stay for print.
    goLive() {
      for (const still of this.root.querySelectorAll(".still")) {
        const live = still.cloneNode(true);
        live.classList.replace("still", "live");
        live.removeAttribute("role");
        live.removeAttribute("aria-label");
        for (const chart of live.querySelectorAll(".explorer-chart")) {
          chart.innerHTML = '<canvas role="img"></canvas>';
        }
        still.after(live);
      }
      this.root.querySelector(".explorer-message.live").setAttribute("aria-live", "polite");
      this.root.dataset.state = "live";
    }

    paint() {
      if (this.root.dataset.state === "loading") this.goLive();
      const { panels, readouts, message } = this.frame;
      this.root
        .querySelectorAll(".live .explorer-panel")
        .forEach((element, i) => drawPanel(element, panels[i]));
      this.root.querySelector(".explorer-readouts.live").innerHTML = readouts; // escaped by ehlib
      const sentence = this.root.querySelector(".explorer-message.live");
      if (sentence.textContent !== message) sentence.textContent = message;
    }
  }

  for (const root of document.querySelectorAll(".explorer")) new Explorer(root);
})();
