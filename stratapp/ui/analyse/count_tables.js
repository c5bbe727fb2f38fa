// The browser's half of count_tables.py. The tables show the server's grid, with the edits it has yet to take.

const PAUSE = 350; // milliseconds without a key before a number is sent
const LONG_PAUSE = 1500; // for what may be the start of a number, such as "1," or "0." of person-time

// These belong to the browser's tab, not to the element, which Streamlit may drop and make again at any rerun.
let server = null;
let edits = [];
let stranded = null; // a grid whose last edits could not be applied, on offer to the user
let serial = 0;
let lastSent = "";
let timer, send, trigger, root;
let focused = null;
let pressed = null; // what a finger or the mouse is on, which must not move
let untouched = null; // the cell that has the focus, until it is clicked or typed in

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const blankRow = () => Array(server.cells.length + 1).fill("");
const isTime = (position) => server.rates && position % 2 === 0;
const isBegun = (row) => row.some((text) => text.trim());
const isWhole = (row) => row.slice(1).every((text) => text.trim());
const shownGrid = () => edits.reduce(applied, server.grid);
const placeOf = (input) => [Number(input.dataset.stratum), Number(input.dataset.position)];
const inputAt = (stratum, position) => root.querySelector(`[data-stratum="${stratum}"][data-position="${position}"]`);

// As apply_edit in grid_edits.py. Only the server reads a paste.
function applied(grid, { kind, stratum, position, text, grid: restored }) {
  if (kind === "set") return grid.map((row, i) => row.map((old, j) => (i === stratum && j === position ? text : old)));
  if (kind === "add") return [...grid, blankRow()];
  if (kind === "remove") return grid.length > 1 ? grid.filter((_, i) => i !== stratum) : [blankRow()];
  return kind === "restore" ? restored : grid;
}

function flush() {
  clearTimeout(timer);
  const mark = `${server.epoch} ${serial}`;
  if (!edits.length || mark === lastSent) return;
  lastSent = mark;
  send("typed", { epoch: server.epoch, edits });
}

function edit(change, wait = 0) {
  edits = [...edits, { serial: ++serial, ...change }];
  draw();
  clearTimeout(timer);
  if (!wait) flush();
  else if (wait < Infinity) timer = setTimeout(flush, wait);
}

// In a new epoch, as after a restart, edits go on only where the counts are the very ones they were made on.
// The old server may have taken some of them without the time to say so.
function carryOver(next) {
  const grids = [server.grid];
  for (const change of edits) grids.push(applied(grids.at(-1), change));
  const sameWork = server.page === next.page && same(server.cells, next.cells);
  const reached = sameWork ? grids.findIndex((grid) => same(grid, next.grid)) : -1;
  if (reached < 0) stranded = grids.at(-1);
  edits = reached < 0 ? [] : edits.slice(reached);
}

function receive(next) {
  serial = Math.max(serial, next.taken);
  if (server && server.epoch !== next.epoch) {
    const taken = edits.filter((change) => change.serial <= next.taken);
    server = { ...server, grid: taken.reduce(applied, server.grid) };
    edits = edits.slice(taken.length);
    stranded = null;
    if (edits.length) carryOver(next);
    server = next;
    flush();
  }
  server = next;
  edits = edits.filter((change) => change.serial > next.taken);
}

function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function makeTable(stratum) {
  const { groups, outcomes, rates } = server;
  const input = (position, attributes) =>
    make("input", { type: "text", autocomplete: "off", "data-stratum": stratum, "data-position": position, ...attributes });
  const count = (position) => {
    const letter = server.cells.length === 4 ? "abcd"[position - 1] : " ";
    const inputmode = isTime(position) ? "decimal" : "numeric";
    return make("td", {}, input(position, { inputmode, enterkeyhint: "next", placeholder: letter }));
  };
  const head = (scope, name) => make("th", { scope, class: name });
  const margin = () => make("td", { class: "margin" });
  const ifTotals = (cell) => (rates ? [] : [cell]); // cases and time do not add up
  const total = (scope) => make("th", { scope, class: "total" }, "Total");
  const label = input(0, { class: "label", enterkeyhint: "next", placeholder: `Stratum ${stratum + 1}` });
  const outcome = make("td", { class: "variable outcome", colspan: rates ? 1 : outcomes.length });
  const rows = groups.map((_, i) =>
    make("tr", {}, head("row", "group"), ...outcomes.map((_, j) => count(1 + i * outcomes.length + j)), ...ifTotals(margin())),
  );
  const heads = [make("td", { class: "variable exposure" }), ...outcomes.map(() => head("col", "result"))];
  return make(
    "table",
    { style: `grid-row: ${stratum + 1}` },
    make("thead", {}, make("tr", {}, make("td", {}, label), outcome, make("td")), make("tr", {}, ...heads, ...ifTotals(total("col")))),
    make("tbody", {}, ...rows),
    make("tfoot", {}, make("tr", {}, total("row"), ...outcomes.map(margin), ...ifTotals(margin()))),
  );
}

// The server says what "1,200" is. Plain digits need not wait for it.
function valueOf(text, stratum, position) {
  if (server.grid[stratum]?.[position] === text) return server.values[stratum][position - 1];
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

function marginsOf(values) {
  const width = server.outcomes.length;
  const sum = (parts) => (parts.every((value) => value != null) ? parts.reduce((a, b) => a + b) : null);
  const columns = server.outcomes.map((_, j) => sum(values.filter((_, i) => i % width === j)));
  const rows = server.groups.map((_, i) => sum(values.slice(i * width, (i + 1) * width)));
  return server.rates ? columns : [...rows, ...columns, sum(values)];
}

function write(table, selector, texts) {
  table.querySelectorAll(selector).forEach((element, i) => {
    if (element.textContent !== texts[i]) element.title = element.textContent = texts[i];
  });
}

function fillTable(table, row, stratum, name) {
  const values = row.slice(1).map((text, i) => valueOf(text, stratum, i + 1));
  table.setAttribute("aria-label", `Counts for ${name}`);
  table.classList.toggle("begun", isBegun(row));
  table.querySelectorAll("input").forEach((input, position) => {
    if (input.value !== row[position]) input.value = row[position];
    const purpose = position ? `${name}: ${server.cells[position - 1].toLowerCase()}` : `Name of stratum ${stratum + 1}`;
    input.setAttribute("aria-label", purpose);
    input.setAttribute("aria-invalid", values[position - 1] === null && row[position].trim() !== "");
    input.title = position ? "" : row[0];
    input.classList.toggle("long", position > 0 && row[position].length > 8);
  });
  write(table, ".exposure", [server.exposure]);
  write(table, ".outcome", [server.outcome]);
  write(table, "tfoot th", [isBegun(row) && !isWhole(row) ? "Not counted yet" : "Total"]);
  write(table, ".group", server.groups);
  write(table, ".result", server.outcomes);
  write(table, ".margin", marginsOf(values).map((sum) => sum?.toLocaleString("en", { maximumFractionDigits: 6 }) ?? ""));
}

function keepCount(parent, count, makeOne) {
  while (parent.children.length > count) parent.lastChild.remove();
  while (parent.children.length < count) parent.append(makeOne(parent.children.length));
}

// Elements are changed in place, and never replaced, so that the focus and the caret stay where they are.
function draw() {
  const grid = shownGrid();
  const [tables, foot, removers, offer] = root.children;
  const shape = `${server.groups.length} ${server.outcomes.length} ${server.rates}`;
  if (tables.dataset.shape !== shape) tables.replaceChildren();
  tables.dataset.shape = shape;
  keepCount(tables, grid.length, makeTable);
  keepCount(removers, grid.length, (i) => make("button", { type: "button", "data-remove": i, style: `grid-row: ${i + 1}` }, "×"));
  grid.forEach((row, stratum) => {
    const name = row[0].trim() || `Stratum ${stratum + 1}`;
    fillTable(tables.children[stratum], row, stratum, name);
    removers.children[stratum].title = `Remove ${name}`;
    removers.children[stratum].setAttribute("aria-label", `Remove ${name}`);
  });
  foot.firstChild.hidden = grid.length >= server.most;
  offer.hidden = !(stranded && stranded[0].length === grid[0].length);
}

function onInput({ target }) {
  const [stratum, position] = placeOf(target);
  const text = target.value;
  untouched = null;
  const before = shownGrid()[stratum];
  let wait = PAUSE;
  if (position && !text.trim()) wait = Infinity; // until the cell is left: it is about to be typed again
  else if (position && !(isTime(position) ? /[1-9]/.test(text) && /^[\d.]+$/.test(text) : /^\d+$/.test(text))) wait = LONG_PAUSE;
  else if (position && !isWhole(before) && isWhole(before.with(position, text))) wait = 0;
  edit({ kind: "set", stratum, position, text }, wait);
}

function onPaste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches("input")) return;
  const [stratum, position] = placeOf(event.target);
  const severalCounts = position > 0 && /^(\d+[ ;]+){3}\d+$/.test(text.trim());
  if (!severalCounts && !/[\t\n\r]/.test(text.trim())) return;
  event.preventDefault();
  edit({ kind: "paste", stratum, position, text });
}

// From a table's last count, the keys go on to the next table's first. Shift+Tab goes back to its name.
function neighbour(input, key) {
  const counts = [...root.querySelectorAll("input:not(.label)")];
  const [stratum, position] = placeOf(input);
  if (!position) return key === "Enter" || key === "ArrowDown" ? inputAt(stratum, 1) : null;
  const { selectionStart: start, selectionEnd: end, value } = input;
  const width = server.outcomes.length;
  const steps = { Enter: 1, Tab: 1, ArrowDown: width, ArrowUp: -width };
  if (start === 0 && (end === 0 || end === value.length)) steps.ArrowLeft = -1;
  if (end === value.length && (start === 0 || start === end)) steps.ArrowRight = 1;
  return counts[counts.indexOf(input) + steps[key]];
}

function onKey(event) {
  const { target, key } = event;
  if (!target.matches("input") || event.isComposing || event.shiftKey || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === "Enter") flush();
  const next = neighbour(target, key);
  if (next) {
    event.preventDefault();
    next.focus();
  } else if (key === "Enter" && matchMedia("(pointer: coarse)").matches) target.blur(); // puts the keypad away
}

// After a first click, typing replaces the number, as in a spreadsheet. A second click places the caret.
function onMouseUp(event) {
  if (event.target !== untouched) return;
  event.preventDefault();
  if (untouched.selectionStart === untouched.selectionEnd) untouched.select();
  untouched = null;
}

function onClick({ target, detail }) {
  if (target.matches(".add")) {
    edit({ kind: "add" });
    inputAt(shownGrid().length - 1, matchMedia("(pointer: coarse)").matches ? 1 : 0).focus();
  } else if (target.matches("[data-remove]") && detail < 2) {
    // The second half of a double click would land on the next stratum.
    edit({ kind: "remove", stratum: Number(target.dataset.remove) });
    if (!target.isConnected) root.querySelector(".add").focus({ preventScroll: true });
  } else if (target.matches(".rows")) {
    root.firstChild.firstChild.scrollIntoView({ block: "center" }); // the rows take less room than the tables
    trigger("rows", true);
  } else if (target.matches(".restore")) {
    const grid = stranded;
    stranded = null;
    edit({ kind: "restore", grid });
  }
}

// The buttons come after every cell, so that Tab goes from one table straight into the next.
function makeRoot() {
  const button = (name, words) => make("button", { type: "button", class: name }, words);
  const restore = button("restore", "Put back what I typed");
  const element = make(
    "div",
    { class: "count-tables", role: "group", "aria-label": "Counts, one table for each stratum" },
    make("div", { class: "tables" }),
    make("div", { class: "foot" }, button("add", "Add a stratum"), button("rows", "Show as rows")),
    make("div", { class: "removers" }),
    make("p", { role: "alert" }, "These are not the counts that you were typing in, so your last change was not applied. ", restore),
  );
  element.addEventListener("input", onInput);
  element.addEventListener("paste", onPaste);
  element.addEventListener("keydown", onKey);
  element.addEventListener("pointerdown", ({ target }) => (pressed = target));
  element.addEventListener("mouseup", onMouseUp);
  element.addEventListener("click", onClick);
  element.addEventListener("focusin", ({ target }) => {
    focused = untouched = target.matches("input") ? target : null;
    focused?.select();
    if (focused && target !== pressed) target.scrollIntoView({ block: "nearest" }); // out from under the page's bars
    pressed = null;
  });
  element.addEventListener("focusout", ({ target }) => {
    flush();
    setTimeout(() => {
      if (focused === target && target.isConnected && document.activeElement !== target) focused = null;
    });
  });
  return element;
}

// Once any dialog has closed and handed the focus back. A phone opens its keypad only under a finger.
function focusFirstGap(tries = 20) {
  if (matchMedia("(pointer: coarse)").matches || document.activeElement.matches("input")) return;
  if (document.querySelector("[role=dialog]")) return tries && setTimeout(focusFirstGap, 100, tries - 1);
  const gap = "input:not(.label):placeholder-shown";
  (root.querySelector(`.begun ${gap}`) ?? root.querySelector(gap))?.focus();
}

// A tap on a button need not take the focus from a cell, and a closed tab gives no notice.
document.addEventListener("pointerdown", () => server && flush(), true);
document.addEventListener("visibilitychange", () => server && flush());

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  [send, trigger] = [setStateValue, setTriggerValue];
  root ??= makeRoot();
  if (data.focus && data.focus !== server?.focus) setTimeout(focusFirstGap, 100);
  receive(data);
  draw();
  if (root.parentNode === parentElement) return;
  const [cell, start, end] = [focused, focused?.selectionStart, focused?.selectionEnd];
  parentElement.append(root);
  if (cell && document.activeElement === document.body) {
    pressed = cell;
    cell.focus({ preventScroll: true });
    cell.setSelectionRange(start, end);
  }
  lastSent = ""; // Streamlit forgets what an element sent when it drops the element
  flush();
}
