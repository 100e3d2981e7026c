// What the checked scripts use of the older ones and of the libraries. The site leaves this out.

/** One thing that a cell shows. in_page/showing.py makes them. */
interface Shown {
  printed?: string;
  text?: string;
  tex?: string;
  markdown?: string;
  chart?: string;
  /** Of a line that was passed over. */
  note?: string;
  /** The package that those lines needed, and the page lacks. */
  lacks?: string;
  error?: string;
  /** The id of the cell whose line raised the error. */
  at?: string;
}

/** One worker, from live-runtime.js. */
interface PythonSession {
  ready: Promise<void>;
  ended?: Error;
  ask(job: string, request: unknown, hear?: (item: Shown) => void): Promise<unknown>;
  end(): void;
}

declare const Live: {
  base: string;
  fromFile: boolean;
  SERVE: string;
  NO_PYTHON: string;
  address(name: string): string;
  script(name: string): Promise<void>;
  element(tag: string, className?: string, ...children: (Node | string)[]): HTMLElement;
  button(label: string, action: () => unknown): HTMLButtonElement;
  fill(element: Element, ...children: (Node | string)[]): Promise<void>;
  session(): PythonSession;
  newSession(): PythonSession;
  ask(job: string, request: unknown): Promise<unknown>;
  wakeBox(root: Element): void;
  drawPanel(element: Element, panel: unknown): void;
  whyBusy?: () => (Node | string)[];
};

/** From textbook.js. */
declare const bookRoot: URL;
declare function bookData(name: string): Promise<Record<string, string>>;

interface Window {
  MathJax?: {
    startup?: { promise: Promise<void> };
    typeset?(elements: Element[]): void;
    typesetPromise(elements: Element[]): Promise<void>;
  };
}

interface PrismToken {
  type: string;
  alias?: string;
  content: string | PrismToken | (string | PrismToken)[];
}

declare const Prism: {
  languages: Record<string, unknown>;
  tokenize(text: string, language: unknown): (string | PrismToken)[];
};

interface Jar {
  updateCode(code: string, tell?: boolean): void;
  onUpdate(listener: () => void): void;
  save(): { start: number; end: number };
  restore(caret: unknown): void;
}

interface DrawnChart {
  width: number;
  height: number;
  data: { datasets: { label?: string }[] };
  options: { plugins: unknown };
  update(): void;
  destroy(): void;
}

declare const Chart: { getChart(canvas: HTMLCanvasElement): DrawnChart };

declare const Reveal: {
  initialize(options: Record<string, unknown>): Promise<void>;
};

declare const RevealNotes: unknown;

declare const MathJax: { startup: { defaultPageReady(): Promise<void> } };

declare function markdownit(): {
  disable(rule: string): { render(text: string): string };
};

/** A cell of a notebook file. */
interface NotebookCell {
  id?: string;
  cell_type: string;
  source: string | string[];
  metadata: {
    nbgrader?: { grade_id?: string; solution?: boolean; grade?: boolean };
    id?: string;
    jupyter?: { source_hidden?: boolean };
  };
  attachments?: unknown;
  outputs?: unknown[];
  execution_count?: number | null;
}
