// The plain parts of a page. Text is only ever set as text, so no id can become markup.

import { count } from "./format.js";

/** Appends an element with the given classes and text. */
export function add(parent, tag, classes, text) {
  const element = parent.append(tag).attr("class", classes || null);
  return text === undefined ? element : element.text(text);
}

/** Sets a text only if it differs, so that a screen reader does not repeat it. */
export function say(element, text) {
  if (element.text() !== text) element.text(text);
}

export const show = (element, shown) => element.attr("hidden", shown ? null : "");

let addressOf = () => null;

/** From now on, an id is shown as a link wherever the function gives it an address. */
export const linkIds = (addresses) => (addressOf = addresses);

/** Sets an id as an element's text, or as a link in it. */
export function sayId(element, id) {
  const address = addressOf(id);
  if (element.text() === id && (element.select("a").node()?.getAttribute("href") ?? null) === address) return;
  if (address) add(element.text(""), "a", "", id).attr("href", address);
  else element.text(id);
}

/** Goes to an id's address, if it has one. */
export function visit(id) {
  if (addressOf(id)) location.hash = addressOf(id);
}

/** A titled section; `span` is its width in twelfths of a wide screen. */
export function card(parent, span, title, hint = "") {
  const body = add(parent, "section", `card span-${span}`).attr("aria-label", title);
  const head = add(body, "header");
  add(head, "h2", "", title);
  return { body, head, hint: add(body, "p", "hint", hint) };
}

/** One headline figure. Returns the function that fills it in. */
export function tile(parent, title) {
  const body = add(parent, "section", "card tile").attr("aria-label", title);
  add(body, "h2", "", title);
  const headline = add(body, "p", "headline");
  const [strong, rest] = [add(headline, "strong"), add(headline, "span")];
  const lines = add(body, "div", "hint");
  return ({ value, unit = "", details = [], tone = null }) => {
    say(strong.attr("class", tone), value);
    say(rest, ` ${unit}`);
    lines.selectAll("p").data(details).join("p").each((text, i, all) => say(d3.select(all[i]), text));
  };
}

/** Explains marks; each entry is a class of the style sheet and its meaning. */
export function legend(parent, entries) {
  const items = add(parent, "ul", "legend").selectAll("li").data(entries).join("li");
  items.append("span").attr("class", ([key]) => `key key-${key}`);
  items.append("span").text(([, meaning]) => meaning);
}

/** A menu that shows when a list has several items. Returns a function from the list to the chosen one. */
export function picker(parent, what, nameOf, redraw) {
  let chosen;
  const menu = show(add(parent, "select"), false).attr("aria-label", what).on("change", (event) => {
    chosen = event.target.value;
    redraw();
  });
  return (items) => {
    const item = items.find((each) => nameOf(each) === chosen) ?? items[0];
    show(menu, items.length > 1).selectAll("option").data(items.map(nameOf)).join("option")
      .attr("value", String).each((name, i, all) => say(d3.select(all[i]), name));
    if (item) menu.property("value", nameOf(item));
    return item;
  };
}

/** Buttons that page through a list. Returns a function from the list to its current page. */
export function pager(parent, size, what, redraw) {
  let page = 0;
  const controls = add(parent, "span", "pager");
  const button = (sign, label, by) =>
    add(controls, "button", "", sign).attr("aria-label", `${label} ${what}`).on("click", () => {
      page += by;
      redraw();
    });
  button("‹", "Previous", -1);
  const place = add(controls, "span");
  button("›", "Next", 1);
  return (items) => {
    const pages = Math.max(1, Math.ceil(items.length / size));
    page = (page + pages) % pages;
    const shown = items.slice(page * size, (page + 1) * size);
    show(controls, pages > 1);
    place.text(`${page * size + 1}–${page * size + shown.length} of ${count(items.length)}`);
    return shown;
  };
}

/**
 * A paged table in a card. A column is its title (or a function that gives it), a function from a row to a cell's text, and
 * optionally a class. Returns the function that sets the rows.
 */
export function table({ body, head }, columns, size = 8) {
  let rows = [];
  const pageOf = pager(head, size, "rows", () => draw());
  const frame = add(body, "div", "scroll").node();
  const element = add(d3.select(frame), "table");
  element.append("thead").append("tr").selectAll("th").data(columns).join("th")
    .attr("scope", "col").attr("class", ([, , style]) => style);
  const titleOf = ([title]) => (typeof title === "function" ? title() : title);
  const cells = element.append("tbody");
  let width;
  new ResizeObserver(() => frame.clientWidth === width || requestAnimationFrame(fit)).observe(frame);

  /** Stacks the rows if a column would otherwise be cut off. */
  function fit() {
    width = frame.clientWidth;
    element.classed("stacked", false).classed("stacked", frame.scrollWidth > width);
  }

  function draw() {
    show(element, rows.length > 0).selectAll("th").each((column, i, all) => say(d3.select(all[i]), titleOf(column)));
    cells.selectAll("tr").data(pageOf(rows)).join("tr")
      .selectAll("td").data((row) => columns.map(([, cell]) => cell(row))).join("td")
      .attr("class", (_, i) => columns[i][2]).attr("data-title", (_, i) => titleOf(columns[i]))
      .each((text, i, all) => (columns[i][2] === "id" ? sayId : say)(d3.select(all[i]), text));
    fit();
  }

  return (next) => {
    rows = next;
    draw();
  };
}

/** Has the browser save a blob. */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** Adds a button to the page's bar that saves a CSV. */
export function download(id, label, csv, name) {
  add(d3.select(".bar"), "button", "", label).attr("id", id).attr("type", "button").on("click", () => save(new Blob([csv], { type: "text/csv" }), name));
}
