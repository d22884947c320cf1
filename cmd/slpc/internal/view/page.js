"use strict";

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const symbols = new Map([["add", "+"], ["sub", "−"], ["mul", "×"], ["div", "÷"], ["imag", "i"]]);
const maxGraph = 200, maxChips = 60, maxNeighbours = 10;

// Listing is a function in the IR's text form, after its callees. A value is known by its line.
class Listing {
  constructor(text, inputs) {
    this.lines = text.trimEnd().split("\n");
    this.inputs = inputs;
    // Each line belongs to a body, whose values are on the lines from first up to its return at end.
    this.bodies = [];
    let body;
    this.lines.forEach((line, i) => {
      if (/^\S/.test(line)) this.main = body = {};
      if (/^ {2}(v0 =|return)/.test(line)) body.first ??= i;
      if (line.startsWith("  return")) body.end = i;
      this.bodies.push(body);
    });
    this.readers = new Map();
  }

  isValue(line) { return line >= this.bodies[line]?.first && line < this.bodies[line].end; }
  name(line) { return this.isValue(line) ? "v" + (line - this.bodies[line].first) : "return"; }
  isResult(line) { return this.uses(line).includes(this.bodies[line].end); }

  operands(line) {
    const body = this.bodies[line], names = line >= body.first ? this.lines[line].slice(3).match(/ v\d+/g) : null;
    return (names ?? []).map(name => body.first + Number(name.slice(2)));
  }

  uses(line) {
    const body = this.bodies[line];
    if (!body.indexed) {
      body.indexed = true;
      for (let reader = body.first; reader <= body.end; reader++) {
        for (const operand of this.operands(reader)) {
          const known = this.readers.get(operand);
          if (!known) this.readers.set(operand, [reader]);
          else if (known.at(-1) !== reader) known.push(reader);
        }
      }
    }
    return this.readers.get(line) ?? [];
  }

  inputName(line) {
    const match = this.bodies[line] === this.main && this.isValue(line) && / = input (\d+)$/.exec(this.lines[line]);
    return match ? this.inputs[match[1]] : "";
  }

  label(line) {
    const [op, ...rest] = this.lines[line].trim().split(" ", 5).slice(2);
    const text = this.inputName(line) || symbols.get(op) || (op === "const" ? rest[0] : op === "elem" ? `[${rest[1]}]` : op);
    return text.length > 14 ? text.slice(0, 13) + "…" : text;
  }
}

const programList = new List(byId("program")), codeList = new List(byId("code"));
let current, listing, selected = -1, operands = new Set(), uses = new Set();

const roleOf = line => line === selected ? "selected" : operands.has(line) ? "operand" : uses.has(line) ? "use" : "";

function programRow(line) {
  const row = element("div", "row " + roleOf(line)), body = listing.bodies[line];
  if (!(line >= body.first)) {
    row.append(" " + listing.lines[line]);
    return row;
  }
  if (listing.isValue(line)) row.dataset.line = line;
  const longest = 4000, text = listing.lines[line];
  for (const part of (" " + text.slice(0, longest)).split(/(?<= )(v\d+)(?= |$)/)) {
    if (!/^v\d+$/.test(part)) {
      row.append(part);
      continue;
    }
    const target = body.first + Number(part.slice(1)), name = element("span", target === selected ? "selected" : "", part);
    name.dataset.line = target;
    row.append(name);
  }
  row.append(element("span", "quiet", text.length > longest ? "…" : "  " + listing.inputName(line)));
  return row;
}

function showDetails() {
  if (selected < 0) {
    byId("details").replaceChildren(element("span", "quiet", "Click a value to see its operands and uses. The arrow keys move the selection."));
    return;
  }
  const chips = (title, role, lines) => {
    const row = element("div", "", `${title} (${lines.size.toLocaleString("en")})`);
    for (const line of [...lines].slice(0, maxChips)) {
      const chip = row.appendChild(element("button", role, listing.name(line)));
      chip.dataset.line = line;
    }
    if (lines.size > maxChips) row.append(" …");
    return row;
  };
  const heading = element("strong", "", listing.lines[selected].trim().slice(0, 200) + "  " + listing.inputName(selected));
  byId("details").replaceChildren(heading, chips("Operands", "operand", operands), chips("Uses", "use", uses));
}

// showGraph draws a small function whole, and of a large one what surrounds the selection.
function showGraph() {
  const body = selected < 0 ? listing.main : listing.bodies[selected], whole = body.end - body.first <= maxGraph;
  const centre = selected >= 0 ? selected : listing.operands(body.end)[0] ?? body.first, lines = new Set();
  if (whole) {
    for (let line = body.first; line < body.end; line++) lines.add(line);
  } else {
    let frontier = [centre];
    for (let step = 0; step < 5; step++) {
      frontier.forEach(line => lines.add(line));
      frontier = frontier.flatMap(line => listing.operands(line)).slice(0, maxNeighbours);
    }
    listing.uses(centre).filter(line => listing.isValue(line)).slice(0, maxNeighbours).forEach(line => lines.add(line));
  }
  byId("graph-note").textContent = whole ? "" : `around ${listing.name(centre)}, of ${(body.end - body.first).toLocaleString("en")} values`;
  const box = byId("graph"), {scrollLeft, scrollTop} = box;
  box.replaceChildren(drawGraph(listing, [...lines].sort((a, b) => a - b), roleOf));
  box.scrollTo(scrollLeft, scrollTop);
  box.querySelector("g.selected")?.scrollIntoView({block: "nearest", inline: "nearest"});
}

function select(line) {
  if (line >= 0) programList.reveal(line);
  if (line >= 0 && !listing.isValue(line)) return;
  selected = line;
  operands = new Set(line < 0 ? [] : listing.operands(line));
  uses = new Set(line < 0 ? [] : listing.uses(line));
  programList.draw();
  showDetails();
  showGraph();
}

function showPass(index) {
  [...byId("chart").tBodies[0].rows].forEach((row, i) => row.classList.toggle("current", i === index));
  byId("program-title").textContent = index ? "Program after " + current.passes[index].name : "Program as written";
  listing = new Listing(current.passes.findLast((pass, i) => i <= index && pass.text).text, current.inputs);
  selected = -1;
  programList.show(listing.lines.length, programRow);
  select(-1);
}

function showFunction(index) {
  current = data.functions[index];
  byId("chart").tBodies[0].replaceChildren(...current.passes.map((pass, i) => {
    const row = element("tr", pass.text ? "" : "idle");
    row.append(element("td", "", pass.name));
    for (const measure of ["ops", "depth", "live"]) {
      const most = Math.max(1, ...current.passes.map(other => other.stats[measure]));
      const bar = element("div", "bar " + measure, pass.stats[measure].toLocaleString("en"));
      bar.style.setProperty("--share", `max(2px, ${100 * pass.stats[measure] / most}%)`);
      row.appendChild(element("td")).append(bar);
    }
    row.title = pass.text ? "" : "This pass found nothing to improve.";
    row.tabIndex = 0;
    row.onclick = () => showPass(i);
    row.onkeydown = event => event.key === "Enter" && showPass(i);
    return row;
  }));
  showPass(current.passes.length - 1);
}

function offer(id, items, show) {
  byId(id).append(...items.map(item => new Option(item.name)));
  byId(id).hidden = !items.length;
  byId(id).onchange = event => show(event.target.selectedIndex);
  if (items.length) show(0);
}

document.addEventListener("click", event => {
  const target = event.target.closest("[data-line]");
  if (target) select(Number(target.dataset.line));
});
byId("program").onkeydown = event => {
  const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
  if (event.key === "Escape") select(-1);
  if (step && selected >= 0) {
    event.preventDefault();
    select(selected + step);
  }
};
byId("find").onchange = event => {
  const text = event.target.value.trim(), {first, end} = listing.main, number = /^v?(\d+)$/.exec(text);
  const line = number ? first + Number(number[1]) : listing.lines.findIndex((_, i) => text && listing.inputName(i) === text);
  const found = line >= first && line < end;
  event.target.setCustomValidity(found || !text ? "" : "There is no such value.");
  if (event.target.reportValidity() && found) select(line);
};

new List(byId("source")).showText(data.source.text);
offer("file", data.generated ?? [], index => codeList.showText(data.generated[index].text));
offer("function", data.functions ?? [], showFunction);
