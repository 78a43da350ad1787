// Tables that sort and search, and one variable by cluster. Names are only ever set as text.
"use strict";
const MISSING = 255, MORE_ROWS = 100;
const dataIn = (parent) => JSON.parse(parent.querySelector(":scope > script").textContent);
const clusters = new Map(
  [...document.querySelector("#clusters-template").content.children].map((c) => [c.dataset.k, c]),
);
const symbols = new Map(); // by the variable's id

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// R writes TCGA-A1-A0SH as TCGA.A1.A0SH.
const loose = (text) => text.replace(/[-_ ]/g, ".");

function listing(root, choose) {
  const columns = dataIn(root), body = root.querySelector("tbody"), status = root.querySelector("p");
  const all = columns[0].cells.map((_, i) => i), firstRows = body.rows.length, noun = root.dataset.name;
  const textOf = ({ kind, cells }, i) => (kind === "cluster" ? clusters.get(cells[i])?.dataset.name ?? "" : cells[i]);
  const words = all.map((i) => columns.filter((c) => c.kind !== "number").map((c) => textOf(c, i).toLowerCase()));
  const looseWords = words.map((own) => own.map(loose));
  const search = add(root, "input", { type: "search", placeholder: `Search ${noun}`, "aria-label": `Search ${noun}` });
  const more = add(root, "button", { type: "button", class: "more" }, "Show more");
  root.prepend(search);
  let order = all, found = all, room = firstRows;

  function show() {
    const query = search.value.trim().toLowerCase();
    const form = loose(query), isItsBarcode = (word) => /^tcga(\.\w+){2}/.test(word) && form.startsWith(`${word}.`);
    found = order.filter((i) => looseWords[i].some((word) => word.includes(form) || isItsBarcode(word)));
    // An exact match comes first, whatever the order: AR before CARTPT, and ESR1 before ESR10.
    const closeness = (i) => words[i].includes(query) + looseWords[i].includes(form);
    if (query) found.sort((a, b) => closeness(b) - closeness(a));
    const isPartial = choose && query && found.length && !closeness(found[0]);
    body.replaceChildren();
    for (const i of found.slice(0, room)) {
      const row = add(body, "tr"), name = add(row, "th", { scope: "row", class: "name" });
      if (choose) add(name, "button", { type: "button" }, columns[0].cells[i]).onclick = () => choose(i, true);
      else name.textContent = columns[0].cells[i];
      for (const { kind, cells } of columns.slice(1)) {
        const cell = add(row, "td", { class: kind }, kind === "cluster" ? "" : cells[i]);
        if (kind === "cluster" && cells[i]) cell.append(clusters.get(cells[i]).cloneNode(true));
      }
    }
    const count = (n) => n.toLocaleString("en");
    status.textContent = found.length
      ? `${count(body.rows.length)} of ${count(found.length)}${isPartial ? ". None has exactly this name." : ""}`
      : `No match among the ${count(all.length)} ${noun} that were fitted.`;
    more.hidden = found.length <= room;
  }

  const headers = [...root.querySelectorAll("thead th")], byText = new Intl.Collator("en", { numeric: true });
  headers.forEach((header, j) => {
    const { kind, title, cells } = columns[j];
    header.replaceChildren();
    add(header, "button", { type: "button" }, title).onclick = () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const numbers = cells.map((cell) => parseFloat(cell.replaceAll(",", "")));
      const compare = kind === "name" ? (a, b) => byText.compare(cells[a], cells[b]) : (a, b) => numbers[a] - numbers[b];
      order = [...all].sort((a, b) => !cells[a] - !cells[b] || sign * compare(a, b) || 0);
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      show();
    };
  });
  search.oninput = () => {
    room = firstRows;
    show();
    if (choose) choose(found[0]);
  };
  more.onclick = () => {
    room += MORE_ROWS;
    show();
  };
  show();
}

function ticksBetween(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((m) => m * power).find((s) => s >= rough), first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

// A row for each cluster, which leaves room for names and for any number of clusters.
function viewer(root, names, rows, heading = "") {
  const data = dataIn(root), shares = new Map(data.shares), total = data.sizes.reduce((a, b) => a + b);
  const [ranges, boxes, points] = ["ranges", "boxes", "points"].map((key) => Uint8Array.from(atob(data[key]), (c) => c.charCodeAt(0)));
  const title = add(root, "h3"), plot = add(root, "div", { class: "by-cluster" }), caption = add(root, "figcaption");
  const height = rows.length > 8 ? 24 : 44, middle = height / 2;
  const at = (share) => `${(100 * share).toFixed(2)}%`, x = (byte) => at(byte / (MISSING - 1));

  function row(k, n) {
    const label = add(plot, "div");
    label.append(rows[k].cloneNode(true));
    if (n !== undefined) add(label, "span", { class: "note tight" }, ` n = ${n.toLocaleString("en")}`);
    return add(plot, "svg", { height, fill: rows[k].querySelector(".badge").style.backgroundColor });
  }

  function numbers(i) {
    const hasPoints = (i + 1) * total <= points.length;
    let start = i * total;
    data.sizes.forEach((size, k) => {
      const own = points.subarray(start, (start += size)).filter((byte) => byte !== MISSING);
      const svg = row(k, hasPoints ? own.length : undefined), offset = 5 * (i * rows.length + k);
      const [least, lower, median, upper, greatest] = boxes.subarray(offset, offset + 5);
      if (median === MISSING) return add(svg, "text", { y: middle + 4 }, "No known value");
      add(svg, "rect", { x: x(lower), width: x(upper - lower), y: 4, height: height - 8 });
      own.forEach((byte, j) => add(svg, "circle", { cx: x(byte), cy: 7 + (height - 14) * ((j * 0.618 + 0.5) % 1), r: 2.2 }));
      for (const [from, to] of [[least, lower], [upper, greatest]]) add(svg, "line", { x1: x(from), x2: x(to), y1: middle, y2: middle });
      add(svg, "line", { class: "median", x1: x(median), x2: x(median), y1: 4, y2: height - 4 });
    });
    const [low, high] = new Float64Array(ranges.buffer, 16 * i, 2);
    add(plot, "div");
    const axis = add(plot, "svg", { height: 22, class: "axis" });
    add(axis, "line", { x1: 0, x2: "100%" });
    for (const tick of high > low ? ticksBetween(low, high) : [low]) {
      const place = at((tick - low) / (high - low || 1));
      add(axis, "line", { x1: place, x2: place, y2: 4 });
      add(axis, "text", { x: place, y: 17 }, String(tick).replace("-", "−"));
    }
    return `Values as fitted: range, quartiles and median. ${hasPoints ? "Each dot is a sample." : "Only the best variables have dots, to keep this page small."}`;
  }

  function categories(levels) {
    for (const [level, own] of levels) {
      add(plot, "strong", {}, level);
      own.forEach((share, k) => {
        const svg = row(k);
        svg.setAttribute("height", 24);
        add(svg, "rect", { class: "share", width: at(0.8 * share), y: 4, height: 16 });
        add(svg, "text", { x: at(0.8 * share), dx: 5, y: 16 }, share === null ? "No known value" : `${Math.round(100 * share)}%`);
      });
    }
    return "Percentages of each cluster's samples, without missing values.";
  }

  return (i, reveal) => {
    root.hidden = false;
    title.textContent = i === undefined ? "No such variable" : (symbols.get(names[i]) ? `${symbols.get(names[i])} (${names[i]})` : names[i]) + heading;
    plot.replaceChildren();
    if (i === undefined) return void (caption.textContent = "");
    caption.textContent = shares.has(names[i]) ? categories(shares.get(names[i])) : numbers(i);
    if (reveal) root.scrollIntoView({ block: "nearest" });
  };
}

function linkMarkers(markers, names, choose) {
  for (const marker of markers) {
    const i = names.indexOf(marker.dataset.variable);
    if (i < 0) continue;
    const link = add(marker, "a", { href: "#variables" });
    link.append(...[...marker.childNodes].slice(0, -1));
    link.onclick = (event) => choose(i, event);
  }
}

for (const root of document.querySelectorAll(".listing")) {
  if (root.dataset.name !== "variables") {
    listing(root);
    continue;
  }
  const names = dataIn(root)[0].cells, choose = viewer(document.querySelector(".viewer"), names, [...clusters.values()]);
  if (dataIn(root)[1].title === "Name") dataIn(root)[1].cells.forEach((symbol, i) => symbols.set(names[i], symbol));
  listing(root, choose);
  choose(0);
  linkMarkers([...document.querySelectorAll("[data-variable]")].filter((marker) => !marker.closest(".other-k")), names, (i) => choose(i));
}

// A marker of another number of clusters is plotted beneath its table, by those clusters.
for (const root of document.querySelectorAll(".other-viewer")) {
  const { names } = dataIn(root), rows = [...root.querySelector("template").content.children];
  let choose;
  linkMarkers(root.parentElement.querySelectorAll("[data-variable]"), names, (i, event) => {
    event.preventDefault();
    (choose ??= viewer(root, names, rows, ` at K = ${rows.length}`))(i, true);
  });
}
