"use strict";

function element(tag, className = "", text = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  return made;
}

// List keeps only the visible rows in the document, so its speed does not depend on their number.
class List {
  static rowHeight = 18;
  // Browsers cut off taller elements; past this, scrolling moves faster than the rows.
  static maxHeight = 8e6;

  constructor(box) {
    this.box = box;
    this.rows = element("div", "rows");
    this.spacer = element("div");
    this.spacer.append(this.rows);
    box.append(this.spacer);
    this.count = 0;
    box.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(box);
  }

  show(count, makeRow) {
    Object.assign(this, {count, makeRow, height: Math.min(count * List.rowHeight, List.maxHeight)});
    this.spacer.style.height = this.height + "px";
    this.box.scrollTop = 0;
    this.draw();
  }

  // speed is how many pixels of rows go by for each pixel scrolled.
  get speed() {
    const view = this.box.clientHeight;
    return this.height > view ? (this.count * List.rowHeight - view) / (this.height - view) : 1;
  }

  draw() {
    const offset = this.box.scrollTop * this.speed;
    const first = Math.floor(offset / List.rowHeight);
    const end = Math.min(this.count, Math.ceil((offset + this.box.clientHeight) / List.rowHeight));
    const rows = [];
    for (let i = first; i < end; i++) rows.push(this.makeRow(i));
    this.rows.style.top = this.box.scrollTop - offset % List.rowHeight + "px";
    this.rows.replaceChildren(...rows);
  }

  reveal(index) {
    const view = this.box.clientHeight, top = index * List.rowHeight - this.box.scrollTop * this.speed;
    if (top < 0 || top + List.rowHeight > view) this.box.scrollTop = (index * List.rowHeight - view / 2) / this.speed;
    this.draw();
  }

  // showText numbers the lines, and folds very long ones, such as an expanded polynomial.
  showText(text) {
    const long = 400, fold = /[^]{1,48}(?=[-+ ]|$)|[^]{1,48}/gu, pieces = [], numbers = [];
    text.split(/\r\n|\r|\n/).forEach((line, i) => {
      const parts = line.length > long ? line.match(fold) : [line];
      parts.forEach((part, k) => {
        pieces.push(part.replaceAll("\t", "    "));
        numbers.push(k ? "" : i + 1);
      });
    });
    this.show(pieces.length, i => {
      const row = element("div", "row");
      row.append(element("span", "number", numbers[i]), pieces[i]);
      return row;
    });
  }
}
