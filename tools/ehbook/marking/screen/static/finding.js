// Find a student by some of the words of their name, in any order, and with or without accents.

const LETTERS = new Intl.Collator("en", { sensitivity: "base" }); // to which "Ł" is "L"

/** @param {string} name */
const wordsOf = (name) =>
  name
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[\p{M}'’]/gu, "")
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/**
 * 2 if a typed word is a whole word of a name, 1 if it is part of one, and otherwise 0.
 * @param {string} typed
 * @param {string} word
 */
function fit(typed, word) {
  const parts = [...word].map((_, at) => word.slice(at, at + typed.length));
  if (!parts.some((part) => LETTERS.compare(part, typed) === 0)) return 0;
  return word.length === typed.length ? 2 : 1;
}

/**
 * Of those whose names hold every typed word, the one with most of them whole, and fewest others.
 * @template {{ name: string }} Student
 * @param {string} text
 * @param {Student[]} students
 * @returns {Student | undefined}
 */
export function find(text, students) {
  const found = students.flatMap((student) => {
    const words = wordsOf(student.name);
    const fits = wordsOf(text).map((typed) => Math.max(0, ...words.map((w) => fit(typed, w))));
    const whole = fits.filter((one) => one === 2).length;
    return fits.length && fits.every(Boolean) ? [{ student, whole, size: words.length }] : [];
  });
  found.sort((one, other) => other.whole - one.whole || one.size - other.size);
  return students.find(({ name }) => name === text) ?? found[0]?.student;
}
