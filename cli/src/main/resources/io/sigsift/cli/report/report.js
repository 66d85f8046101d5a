// @ts-check
"use strict";

/** @param {HTMLTableElement} table @param {HTMLTableCellElement} heading */
function sortBy(table, heading) {
  const ascending = heading.ariaSort !== "ascending";
  table.querySelectorAll("th").forEach((other) => (other.ariaSort = null));
  heading.ariaSort = ascending ? "ascending" : "descending";
  /** @param {HTMLTableRowElement} row */
  const text = (row) => (row.cells[heading.cellIndex].textContent ?? "").replaceAll(",", "");
  const rows = [...table.tBodies[0].rows];
  rows.sort((a, b) => (ascending ? 1 : -1) * text(a).localeCompare(text(b), "en", { numeric: true }));
  table.tBodies[0].append(...rows);
}

for (const table of /** @type {NodeListOf<HTMLTableElement>} */ (document.querySelectorAll("table.sortable"))) {
  for (const heading of table.querySelectorAll("th")) {
    heading.tabIndex = 0;
    heading.addEventListener("click", () => sortBy(table, heading));
    heading.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(table, heading));
  }
}

const [filter, verdict] = /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll("#filter, #verdict"));

function narrow() {
  const rows = [.../** @type {NodeListOf<HTMLTableRowElement>} */ (document.querySelectorAll("#problems tbody tr"))];
  for (const row of rows) {
    const found = (row.textContent ?? "").toLowerCase().includes(filter.value.toLowerCase());
    row.hidden = !found || (verdict.value !== "" && row.cells[2].textContent !== verdict.value);
  }
  document.getElementById("shown")?.replaceChildren(`${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`);
}

if (filter) {
  filter.addEventListener("input", narrow);
  verdict.addEventListener("input", narrow);
  narrow();
}
