"use strict";

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// layOut puts each node below its operands, and each leaf just above its first reader.
function layOut(nodes) {
  for (const node of nodes) node.level = Math.max(0, ...node.operands.map(operand => operand.level + 1));
  for (const node of nodes) {
    if (!node.operands.length && node.readers.length) node.level = Math.min(...node.readers.map(reader => reader.level)) - 1;
  }
  const levels = [], gap = 10;
  for (const node of nodes) (levels[node.level] ??= []).push(node);
  const place = (level, neighbours) => {
    for (const node of level) {
      const placed = neighbours(node).filter(other => other.x !== undefined);
      node.wish = placed.length ? placed.reduce((sum, other) => sum + other.x, 0) / placed.length : node.x ?? 0;
    }
    level.sort((a, b) => a.wish - b.wish);
    let x = 0;
    for (const node of level) {
      node.x = x + node.width / 2;
      x += node.width + gap * 2;
    }
    for (const node of level) node.x -= x / 2 - gap;
  };
  for (let round = 0; round < 4; round++) {
    levels.forEach(level => place(level, node => node.operands));
    [...levels].reverse().forEach(level => level && place(level, node => node.readers));
  }
}

// drawGraph returns a picture of some lines of a listing, given in order.
function drawGraph(listing, lines, roleOf) {
  const rowHeight = 42, nodeHeight = 22, margin = 12, byLine = new Map();
  for (const line of lines) {
    const label = listing.label(line);
    const operands = listing.operands(line).map(operand => byLine.get(operand)).filter(Boolean);
    const node = {line, label, operands, readers: [], width: Math.max(nodeHeight + 2, 7.3 * label.length + 10)};
    for (const operand of operands) operand.readers.push(node);
    byLine.set(line, node);
  }
  const nodes = [...byLine.values()];
  layOut(nodes);
  const half = Math.max(0, ...nodes.map(node => Math.abs(node.x) + node.width / 2)) + 4 * margin;
  const y = node => margin + nodeHeight / 2 + node.level * rowHeight;
  const height = Math.max(0, ...nodes.map(y)) + nodeHeight / 2 + margin;
  const svg = shape("svg", {width: 2 * half, height, viewBox: `${-half} 0 ${2 * half} ${height}`, role: "img"});
  for (const node of nodes) {
    for (const operand of node.operands) {
      const from = y(operand) + nodeHeight / 2, to = y(node) - nodeHeight / 2, middle = (from + to) / 2;
      const role = roleOf(node.line) === "selected" ? "operand" : roleOf(operand.line) === "selected" ? "use" : "";
      // A long edge bows out, or it would hide behind the nodes between its ends.
      const bow = Math.min(node.level - operand.level - 1, 4) * (operand.x < node.x ? -16 : 16);
      svg.append(shape("path", {class: role, d: `M${operand.x} ${from}C${operand.x + bow} ${middle} ${node.x + bow} ${middle} ${node.x} ${to}`}));
    }
  }
  for (const node of nodes) {
    const group = shape("g", {class: roleOf(node.line) + (listing.isResult(node.line) ? " result" : ""), "data-line": node.line});
    const label = shape("text", {x: node.x, y: y(node) + 4}), title = shape("title", {});
    label.textContent = node.label;
    title.textContent = listing.lines[node.line].trim();
    const rx = listing.operands(node.line).length ? nodeHeight / 2 : 3;
    group.append(shape("rect", {x: node.x - node.width / 2, y: y(node) - nodeHeight / 2, width: node.width, height: nodeHeight, rx}), label, title);
    svg.append(group);
  }
  return svg;
}
