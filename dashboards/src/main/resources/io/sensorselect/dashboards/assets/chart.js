// What all charts share: redrawing at the width they are given, axes, and reading out values by
// pointer or by arrow keys.

import { timeTick } from "./format.js";
import { add, say, show } from "./widgets.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * A chart. `draw(svg, width, data)` fills an empty SVG and returns its height and a grid of things
 * to read out: `{ height, columns, rows, nearest(x, y) -> [column, row], at(column, row) ->
 * { x, y, text } }`, and perhaps `open(column)` for a click or Enter. Returns the function that sets the data.
 */
export function chart(parent, label, draw) {
  const frame = add(parent, "div", "chart").attr("tabindex", 0).attr("role", "application")
    .attr("aria-roledescription", "chart").attr("aria-label", `${label}. The arrow keys read out values.`);
  const svg = frame.append("svg").attr("aria-hidden", true);
  const cursor = show(add(frame, "div", "cursor"), false);
  const tip = add(frame, "div", "tip").attr("role", "status");
  let data, grid, width;
  let cell = null;

  function redraw() {
    width = frame.node().clientWidth;
    if (data === undefined || width === 0) return;
    svg.selectChildren().remove();
    grid = { columns: 0, rows: 1, ...draw(svg, width, data) };
    svg.attr("viewBox", [0, 0, width, grid.height]);
    inspect(cell);
  }

  function inspect(next) {
    const within = (index, size) => Math.max(0, Math.min(size - 1, index));
    cell = next && grid?.columns && grid.rows ? [within(next[0], grid.columns), within(next[1], grid.rows)] : null;
    show(cursor, cell);
    if (!cell) return say(tip, "");
    const { x, y, text } = grid.at(...cell);
    say(tip, text);
    const box = tip.node().getBoundingClientRect();
    cursor.style("left", `${x}px`).style("top", `${y}px`);
    tip.style("left", `${within(x - box.width / 2, width - box.width)}px`).style("top", `${y - box.height - 14}px`);
  }

  frame
    .on("pointermove pointerdown", (event) => inspect(grid?.columns && grid.nearest(...d3.pointer(event))))
    .on("pointerleave", (event) => event.pointerType === "touch" || inspect(null))
    .on("click", () => cell && grid.open?.(cell[0]))
    .on("blur", () => inspect(null))
    .on("keydown", (event) => {
      const move = ARROWS[event.key];
      if (event.key === "Escape") inspect(null);
      if (event.key === "Enter" && cell) grid.open?.(cell[0]);
      if (!move) return;
      event.preventDefault();
      inspect(cell ? [cell[0] + move[0], cell[1] + move[1]] : [move[0] < 0 ? Infinity : 0, 0]);
    });
  new ResizeObserver(() => frame.node().clientWidth === width || requestAnimationFrame(redraw)).observe(frame.node());

  return (next) => {
    data = next;
    redraw();
  };
}

/** Draws a sentence in place of a chart that has no data yet. */
export function placeholder(svg, width, text) {
  label(svg, width / 2, 50, text, "middle").classed("faint", true);
  return { height: 100 };
}

export function label(svg, x, y, text, anchor = "start") {
  return svg.append("text").attr("x", x).attr("y", y).attr("dy", "0.35em").attr("text-anchor", anchor).text(text);
}

export const path = (svg, classes, outline) => add(svg, "path", classes).attr("d", outline);

/** An axis along the bottom; `format` is for one that is not of time. */
export function bottomAxis(svg, x, y, format = timeTick) {
  const [left, right] = x.range();
  const axis = d3.axisBottom(x).ticks(Math.max(2, (right - left) / 110)).tickFormat(format).tickSizeOuter(0).tickSizeInner(4);
  add(svg, "g", "axis").attr("transform", `translate(0,${y})`).call(axis);
}

/** The room that the labels of a value axis need. */
export function axisWidth(y, ticks) {
  return 12 + 6.5 * d3.max(y.ticks(ticks), (tick) => y.tickFormat(ticks)(tick).length);
}

/** A value axis with a grid line at each tick. */
export function leftAxis(svg, y, [left, right], ticks) {
  const axis = d3.axisLeft(y).ticks(ticks).tickSize(left - right).tickPadding(6);
  add(svg, "g", "axis grid").attr("transform", `translate(${left},0)`).call(axis);
}

/** The read-out of a chart with one row of points, in order from left to right. */
export function series(points, at) {
  const nearest = (x) => [d3.minIndex(points, (point) => Math.abs(at(point).x - x)), 0];
  return { columns: points.length, nearest, at: (column) => at(points[column]) };
}
