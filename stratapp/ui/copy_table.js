// One listener serves the Copy button of every table. Word keeps only inline styles, so the copy is given those.
// The copy event works on plain HTTP too, where navigator.clipboard does not exist.
const RULE = "1px solid black";

function forWord(holder) {
  const table = holder.querySelector("table").cloneNode(true);
  table.style.cssText = `border-collapse: collapse; border-top: ${RULE}; border-bottom: ${RULE}`;
  for (const cell of table.querySelectorAll("th, td")) {
    const has = (name) => cell.classList.contains(name);
    const inHead = cell.closest("thead") !== null;
    Object.assign(cell.style, {
      padding: `2pt 4pt 2pt ${has("indent") ? 12 : 4}pt`,
      textAlign: has("text") ? "left" : cell.colSpan > 1 ? "center" : "right",
      fontWeight: inHead || has("bold") ? "bold" : "normal",
      whiteSpace: has("figure") && !inHead ? "nowrap" : "normal",
      borderBottom: inHead && (cell.textContent || !cell.parentElement.nextElementSibling) ? RULE : "none",
    });
  }
  const notes = [...holder.querySelectorAll(".table-note:not(.hint)")];
  const line = (row) => [...row.cells].map((cell) => cell.textContent + "\t".repeat(cell.colSpan - 1)).join("\t");
  return {
    "text/html": `<meta charset="utf-8">${table.outerHTML}${notes.map((note) => `<p>${note.innerHTML}</p>`).join("")}`,
    "text/plain": [...[...table.rows].map(line), ...notes.map((note) => note.textContent)].join("\n"),
  };
}

function copyTable(click) {
  const button = click.target.closest?.("button.copy-table");
  if (!button) return;
  let copied = false;
  const fill = (event) => {
    for (const [kind, text] of Object.entries(forWord(button.closest(".exhibit")))) {
      event.clipboardData.setData(kind, text);
    }
    event.preventDefault();
    copied = true;
  };
  document.addEventListener("copy", fill, true);
  document.execCommand("copy");
  document.removeEventListener("copy", fill, true);
  button.textContent = copied ? "Copied" : "Select the table to copy it";
  setTimeout(() => (button.textContent = "Copy"), 2500);
}

export default function () {
  if (!window.copiesTables) document.addEventListener("click", copyTable);
  window.copiesTables = true;
}
