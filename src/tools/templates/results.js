const table = document.getElementById("grades");
const rows = [...table.tBodies];
const search = document.getElementById("search");
const verdict = document.getElementById("verdict");
const words = new Map(rows.map((row) => [row, `${row.rows[0].textContent} ${row.querySelector("summary").textContent}`]));
const names = new Intl.Collator(undefined, { numeric: true });

function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const row of rows) {
    const hasVerdict = verdict.value === "" || row.dataset.verdict === verdict.value;
    row.hidden = !hasVerdict || !words.get(row).toLowerCase().includes(wanted);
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
