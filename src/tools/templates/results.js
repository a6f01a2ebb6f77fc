const table = document.getElementById("grades");
const rows = [...table.tBodies];
const search = document.getElementById("search");
const verdict = document.getElementById("verdict");
const names = new Intl.Collator(undefined, { numeric: true });
/** The letters that have a stroke or are joined, which no normal form takes apart. */
const PLAIN_LETTERS = { ł: "l", ø: "o", đ: "d", ð: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th" };

/** Without accents, apostrophes or capitals, so that `garcia` finds García. */
function plain(text) {
  const bare = text.toLowerCase().normalize("NFKD").replace(/[\p{M}'’]/gu, "");
  return bare.replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/** The row itself, and all its failures. The source and the inputs would match nearly anything. */
function wordsOf(row) {
  const parts = [...row.rows[0].cells, ...row.querySelectorAll("summary, section h3, .error, .others li")];
  return plain(parts.map((part) => part.textContent).join("\n"));
}

const words = new Map();

function filter() {
  // In any order, since a roster may say "Smith, John".
  const wanted = plain(search.value).split(/[\s,]+/);
  for (const row of rows) {
    if (!words.has(row)) words.set(row, wordsOf(row));
    const hasVerdict = verdict.value === "" || row.dataset.verdicts.split(" ").includes(verdict.value);
    row.hidden = !hasVerdict || !wanted.every((word) => words.get(row).includes(word));
  }
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} shown`;
}

function compare(first, second) {
  if (first.dataset.value === undefined) return names.compare(first.textContent, second.textContent);
  return first.dataset.value - second.dataset.value;
}

function sortBy(heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";
  const cell = (row) => row.rows[0].cells[heading.cellIndex];
  table.append(...rows.toSorted((first, second) => direction * compare(cell(first), cell(second))));
}

for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
search.addEventListener("input", filter);
verdict.addEventListener("input", filter);
