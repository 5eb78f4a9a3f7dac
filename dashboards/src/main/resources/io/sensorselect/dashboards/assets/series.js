// One sensor's filled record: its readings, and in the gaps its estimates with their band.

import { axisWidth, bottomAxis, chart, leftAxis, path, placeholder, series } from "./chart.js";
import { time, withBand } from "./format.js";
import { legend } from "./widgets.js";

const HEIGHT = 260;

/**
 * Returns the function that sets the points, or a sentence to show instead. A point is `{ time, value }`, and an estimate has
 * `low` and `high` too. A missing one has no value.
 */
export function seriesChart(parent) {
  const update = chart(parent, "Readings and estimates over time", draw);
  legend(parent, [["dot", "Measured"], ["line", "Estimated"], ["band", "95% band"]]);
  return update;
}

export const isEstimate = (point) => point?.low !== undefined;

export const inWords = (point) => (isEstimate(point) ? `estimated ${withBand(point)}` : `measured ${d3.format(",.7~g")(point.value)}`);

function draw(svg, width, points) {
  if (typeof points === "string") return placeholder(svg, width, points);
  const known = points.filter(({ value }) => value !== undefined);
  if (known.length === 0) return placeholder(svg, width, "Nothing is known of this period.");
  const bottom = HEIGHT - 22;
  const y = d3.scaleLinear([d3.min(known, ({ low, value }) => low ?? value), d3.max(known, ({ high, value }) => high ?? value)], [bottom, 6]).nice(5);
  const x = d3.scaleUtc([points[0].time, points.at(-1).time], [axisWidth(y, 5), width - 14]);
  // The line and the band run on to the reading on either side of a gap.
  const inGap = (point, i) => point.value !== undefined && [points[i - 1], point, points[i + 1]].some(isEstimate);
  const area = d3.area((point) => x(point.time), ({ low, value }) => y(low ?? value), ({ high, value }) => y(high ?? value)).defined(inGap);
  leftAxis(svg, y, x.range(), 5);
  bottomAxis(svg, x, bottom);
  path(svg, "band", area(points));
  path(svg, "line thin", d3.line((point) => x(point.time), ({ value }) => y(value)).defined(inGap)(points));
  path(svg, known.length > width ? "dot fine" : "dot", known.filter((point) => !isEstimate(point)).map((point) => `M${x(point.time)},${y(point.value)}h0`).join(""));
  return { height: HEIGHT, ...series(known, (point) => ({ x: x(point.time), y: y(point.value), text: `${time(point.time)}\n${inWords(point)}` })) };
}
