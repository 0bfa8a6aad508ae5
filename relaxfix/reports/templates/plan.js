"use strict";
// Users' text reaches the page only as text nodes, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const find = (selector) => document.querySelector(selector);
const PAGE = 100; // rows of a list that are drawn at a time
const MOST_MATCHES = 12;
const MOST_CELLS = 8000; // of the heat map, at a time
const itemByName = new Map(data.items.map((name, j) => [name, j]));

const usual = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const cents = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const amount = (value) => (Math.abs(value) < 1 ? small : usual).format(value);

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const text = (value) => make("td", { className: "text" }, value ?? "");
const plain = (value) => make("td", {}, value ?? "");
const number = (value, form = amount) => make("td", { className: "number" }, value === null ? "" : form(value));
const link = (j) => make("button", { className: "link", onclick: () => showItem(j) }, data.items[j]);
const itemCell = (j) => make("td", { className: "text" }, link(j));
const namedCell = (name) => (itemByName.has(name) ? itemCell(itemByName.get(name)) : text(name));

// A header that starts with # stands over numbers.
function head(names) {
  const cell = (name) => make("th", { className: name[0] === "#" ? "number" : "" }, name.replace(/^#/, ""));
  return make("thead", {}, make("tr", {}, ...names.map(cell)));
}

// Draws `size` rows, and more on demand.
function showList(holder, header, rows, draw, nothing, size = PAGE) {
  if (!holder) return;
  if (!rows.length) return holder.replaceChildren(make("p", { className: "help" }, nothing));
  const body = make("tbody"), count = make("span");
  const more = make("button", { className: "more", onclick: add }, "Show more");
  function add() {
    const from = body.rows.length;
    body.append(...rows.slice(from, from + size).map(draw));
    count.textContent = `${amount(body.rows.length)} of ${amount(rows.length)} rows`;
    more.hidden = body.rows.length === rows.length;
  }
  add();
  holder.replaceChildren(make("div", { className: "scroll" }, make("table", {}, header, body)));
  const box = holder.firstChild, hint = box.scrollHeight > box.clientHeight ? "; the list scrolls" : "";
  if (hint || rows.length > size) holder.append(make("p", { className: "help" }, count, hint, more));
}

function showLoad() {
  const titles = ["resource", ...data.periods].map((name) => make("th", {}, name));
  const row = (name, m) => make("tr", {}, plain(name), ...data.periods.map((_, t) => loadCell(m, t)));
  const rows = data.resources.map((name, m) => [name, m]);
  const size = Math.ceil(MOST_CELLS / data.periods.length);
  const holder = find("#load .list");
  showList(holder, make("thead", {}, make("tr", {}, ...titles)), rows, (pair) => row(...pair), "", size);
  holder.classList.toggle("narrow", data.periods.length > 12);
  holder.classList.toggle("slanted", data.periods.join("").length > 110);
  holder.onclick = (event) => {
    const { resource, period } = event.target.dataset;
    if (period === undefined) return;
    find("#resource").value = resource;
    find("#period").value = period;
    showOrders();
    find("#orders").scrollIntoView();
  };
}

function loadCell(m, t) {
  const load = data.load[m][t], capacity = data.capacity[m][t], over = data.overloaded[m][t];
  const share = capacity ? load / capacity : 0;
  const title = `${data.resources[m]}, ${data.periods[t]}: ${amount(load)} of ${amount(capacity)} ${data.timeName}`;
  const cell = make("td", { title }, capacity ? String(Math.round(100 * share)) : over ? "!" : "×");
  Object.assign(cell.dataset, { resource: m, period: t });
  cell.style.background = over ? "#b71c1c" : capacity ? `hsl(203 70% ${98 - 60 * Math.min(share, 1) ** 2}%)` : "#ddd";
  cell.style.color = over || share > 0.88 ? "white" : "";
  return cell;
}

function showOrders() {
  const [resource, period] = ["#resource", "#period"].map((id) => Number(find(id).value));
  const rows = data.orders.filter(([m, t]) => (resource < 0 || m === resource) && (period < 0 || t === period));
  const header = ["resource", "period", "#run", "item", "description", "#quantity", `#${data.timeName}`, "#of which setup", "remark"];
  const draw = ([m, t, run, j, quantity, time, setup, remark]) =>
    make("tr", { className: run === 1 ? "first" : "" },
      text(data.resources[m]), plain(data.periods[t]), number(run), itemCell(j), text(data.descriptions[j]),
      number(quantity), number(time, cents.format), number(setup, cents.format), text(remark));
  showList(find("#orders .list"), head(header), rows, draw, "Nothing runs here.");
}

function showConcerns() {
  const wanted = find("#kind").value, rows = data.concerns.filter(([kind]) => !wanted || kind === wanted);
  showList(find("#attention .list"), head(["what", "item or resource", "period", "#amount", "remark"]), rows,
    ([kind, name, period, size, remark]) =>
      make("tr", {}, plain(kind), kind === "overtime" ? text(name) : namedCell(name), plain(period), number(size), text(remark)));
}

function showOtherLists() {
  showList(find("#purchases .list"), head(["order in", "arrives in", "item", "description", "#quantity", "remark"]), data.purchases,
    ([t, , j, quantity, remark, arrival]) =>
      make("tr", {}, plain(data.periods[t]), plain(arrival), itemCell(j), text(data.descriptions[j]), number(quantity), text(remark)),
    "Nothing is to be bought.");
  showList(find("#changes .list"), head(["change", "item", "was in", "#was", "is in", "#is"]), data.changes,
    ([kind, item, oldPeriod, oldQuantity, period, quantity]) =>
      make("tr", {}, plain(kind), namedCell(item), plain(oldPeriod), number(oldQuantity), plain(period), number(quantity)),
    "No order has changed.");
}

function showItem(j) {
  const section = find("#item"), rows = new Map(data.mrp[j]), lead = data.leadTimes[j];
  section.querySelector("h2").replaceChildren(data.items[j], make("span", {}, data.descriptions[j]));
  section.querySelector(".help").textContent = `Initial stock ${amount(data.initialStock[j])}.` + (lead
    ? ` With a lead time of ${lead} period${lead > 1 ? "s" : ""}, its parents' needs and its receipts stand that much earlier.` : "");
  const draw = ([name, values]) => make("tr", { className: name === "lots" ? "strong" : "" },
    plain(name), ...values.map((value) => number(value || name === "projected stock" ? value : null)));
  const header = head(["", "#start", ...data.periods.map((name) => `#${name}`)]);
  section.querySelector(".scroll").replaceChildren(make("table", {}, header, make("tbody", {}, ...[...rows].map(draw))));
  find("#curve").replaceChildren(curve(rows));
  find("#matches").replaceChildren();
  section.hidden = false;
  section.scrollIntoView({ block: "nearest" });
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

// The stock as a line over the lots as bars. A backlog goes below zero.
function curve(rows) {
  const [width, height, left, top, bottom] = [1160, 220, 70, 26, 24];
  const lots = rows.get("lots"), safety = rows.get("safety stock");
  const net = rows.get("projected stock").map((stock, t) => stock - (rows.get("backlog")?.[t] ?? 0));
  const most = Math.max(...lots, ...net, ...(safety ?? [])) || 1, least = Math.min(0, ...net);
  const step = (width - left) / net.length;
  const x = (t) => left + (t + 0.5) * step;
  const y = (value) => top + ((height - top - bottom) * (most - value)) / (most - least);
  const line = (values, from, style) =>
    shape("polyline", { points: values.map((value, t) => `${x(t)},${y(value)}`).slice(from).join(" "), fill: "none", ...style });
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Projected stock by period" });
  const power = 10 ** Math.floor(Math.log10((most - least) / 4));
  const tick = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= (most - least) / 5);
  for (let n = Math.ceil(least / tick); n * tick <= most; n++) {
    svg.append(shape("line", { x1: left, x2: width, y1: y(n * tick), y2: y(n * tick), stroke: n ? "#e6eaef" : "#525d6b" }));
    svg.append(shape("text", { x: left - 8, y: y(n * tick) + 4, "text-anchor": "end" }, amount(n * tick + 0)));
  }
  const names = ["start", ...data.periods];
  const every = Math.ceil((7.5 * Math.min(Math.max(...names.map((name) => name.length)), 14) + 10) / step);
  names.forEach((name, t) => {
    if (lots[t]) svg.append(shape("rect", { x: x(t) - 0.3 * step, width: 0.6 * step, y: y(lots[t]), height: y(0) - y(lots[t]), fill: "#f6d58f" }));
    if (t % every === 0) svg.append(shape("text", { x: x(t), y: height - 6, "text-anchor": "middle" }, name.slice(0, 14)));
  });
  if (safety) svg.append(line(safety, 1, { stroke: "#b71c1c", "stroke-dasharray": "5 4" }));
  svg.append(line(net, 0, { stroke: "#0072b2", "stroke-width": 2.5, class: "stock" }));
  const key = [[`━ projected stock${least < 0 ? "; below 0, the backlog" : ""}`, "#0072b2"], ["■ lots", "#b47d00"], ...(safety ? [["╌ safety stock", "#b71c1c"]] : [])];
  svg.append(shape("text", { x: left, y: 12 }, ...key.map(([label, fill], n) => shape("tspan", { fill, dx: n && 18 }, label))));
  return svg;
}

// Every word must occur, in any case and with or without accents. An exact code comes first.
const fold = (value) => value.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const haystack = data.items.map((name, j) => fold(`${name} ${data.descriptions[j]}`));

function matching(query) {
  const wanted = fold(query).trim(), words = wanted.split(/\s+/);
  const found = wanted ? [...haystack.keys()].filter((j) => words.every((word) => haystack[j].includes(word))) : [];
  const rank = (j) => (fold(data.items[j]) === wanted ? 0 : haystack[j].startsWith(wanted) ? 1 : 2);
  return found.map((j) => [rank(j), j]).sort((a, b) => a[0] - b[0]).map(([, j]) => j);
}

function showMatches() {
  const query = find("#search").value, found = matching(query);
  const buttons = found.slice(0, MOST_MATCHES).map((j) => {
    const button = link(j);
    button.append(make("span", {}, data.descriptions[j]));
    return button;
  });
  const rest = found.length > MOST_MATCHES ? `and ${amount(found.length - MOST_MATCHES)} more` : "";
  const remark = query.trim() && !found.length ? "No item has that code or description." : rest;
  find("#matches").replaceChildren(...buttons, ...(remark ? [make("p", { className: "help" }, remark)] : []));
}

for (const [id, names] of [["#resource", data.resources], ["#period", data.periods]]) {
  find(id).append(new Option("all", -1), ...names.map((name, n) => new Option(name, n)));
  find(id).onchange = showOrders;
}
find("#search").oninput = showMatches;
find("#search").onkeydown = (event) => {
  if (event.key === "Enter") matching(event.target.value).slice(0, 1).forEach(showItem);
};
find("#close").onclick = () => (find("#item").hidden = true);
document.body.classList.toggle("undescribed", !data.descriptions.some(Boolean));
if (data.concerns.length) {
  find("#kind").onchange = showConcerns;
  find("#summary").onclick = ({ target }) => {
    if (!target.dataset.kind) return;
    find("#kind").value = target.dataset.kind;
    showConcerns();
  };
  showConcerns();
}
showLoad();
showOrders();
showOtherLists();
