// Changes to an editor's text that need no page: indenting, and the history behind Ctrl+Z.

/** A text, and what is selected in it. @typedef {{text: string, start: number, end: number}} Draft */

// biome-ignore lint/correctness/noUnusedVariables: cell-editor.js uses it
const Indent = {
  WIDTH: 4,

  /** Move each selected line one step right (1) or left (-1).
   * @param {Draft} draft
   * @param {1 | -1} step */
  shifted({ text, start, end }, step) {
    const from = text.slice(0, start).lastIndexOf("\n") + 1;
    const lastSelected = Math.max(start, end - 1); // a selection may end just after a newline
    const to = `${text}\n`.indexOf("\n", lastSelected);
    const lines = text.slice(from, to).split("\n");
    const oneStep = new RegExp(`^( {1,${Indent.WIDTH}}|\t)`);
    const moved = lines.map((line) =>
      step > 0 ? " ".repeat(Indent.WIDTH) + line : line.replace(oneStep, ""),
    );
    const block = moved.join("\n");
    return {
      text: text.slice(0, from) + block + text.slice(to),
      start: Math.max(from, start + moved[0].length - lines[0].length),
      end: Math.max(from, end + block.length - (to - from)),
    };
  },

  /** Whether the caret has only whole steps of indent before it on its line. @param {Draft} draft */
  endsAtCaret({ text, start, end }) {
    const wholeSteps = new RegExp(`(^|\n)( {${Indent.WIDTH}})+$`);
    return start === end && wholeSteps.test(text.slice(0, start));
  },
};

/** CodeJar's own history misses what was typed in the last moment, so the editor keeps this one. */
// biome-ignore lint/correctness/noUnusedVariables: cell-editor.js uses it
class EditHistory {
  /** @type {Draft[]} */
  #drafts = [];
  #now = -1;
  #isInWord = false;

  /** Note the text as it now is. The letters of one word are undone together.
   * @param {Draft} draft */
  record(draft, isLetter = false) {
    if (draft.text === this.#drafts[this.#now]?.text) return;
    if (!(isLetter && this.#isInWord)) this.#now++;
    this.#drafts.splice(this.#now, Infinity, draft);
    this.#isInWord = isLetter;
  }

  /** The draft one step back (-1) or forward (1), if there is one. @param {1 | -1} step */
  move(step) {
    const draft = this.#drafts[this.#now + step];
    if (draft) this.#now += step;
    this.#isInWord = false;
    return draft;
  }
}
