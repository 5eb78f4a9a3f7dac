// A flagged sensor's drift: its size, its readings beside what the others expected, and the order to accept it.

import { axisWidth, bottomAxis, chart, leftAxis, path, placeholder, series } from "./chart.js";
import { figure, time } from "./format.js";
import { orderer } from "./steering.js";
import { add, card, legend, say, show } from "./widgets.js";

const HEIGHT = 200;

export function driftCard(parent) {
  const { body, head, hint } = card(parent, 12, "It has moved against the others");
  const button = add(head, "button", "", "Accept its new level").attr("type", "button").attr("id", "accept");
  const outcome = add(body.attr("id", "drift").classed("notice", true), "p").attr("role", "status");
  const update = chart(body, "Its readings at the latest surveys, and the expected values", draw);
  legend(body, [["dot", "Measured"], ["line", "Expected from the sensors most like it"]]);
  const order = orderer(outcome);
  let shown = {};

  button.on("click", () => order(shown.network, `sensors/${encodeURIComponent(shown.sensor)}/accept`, {}, () => "Accepted. The flag goes when the present frame closes."));

  return ({ view: { network, status }, sensor }) => {
    const health = status?.sensors.find((each) => each.sensor === sensor);
    if (shown.network !== network || shown.sensor !== sensor || !health?.drift) say(outcome, "");
    shown = { network, sensor };
    show(body, health?.drift);
    if (!health?.drift) return;
    const { offset, gain, since, time: flagged } = health.drift;
    const size = `about ${figure(Math.abs(offset))} too ${offset < 0 ? "low" : "high"}${gain === undefined ? "" : `, with a gain of ${gain.toFixed(2)},`}`;
    const effect = health.state === "drifting" ? "Its readings are not used until it agrees again." : "Pause it if its readings should not be used.";
    say(hint, `It reads ${size} since ${time(since)} UTC, and was flagged at ${time(flagged)}. ${effect}`);
    update(health.drift);
  };
}

function draw(svg, width, { checks, since }) {
  if (checks.length < 2) return placeholder(svg, width, "It has not been compared with the others lately.");
  const points = checks.map((check) => ({ ...check, time: new Date(check.time) }));
  const bottom = HEIGHT - 22;
  const y = d3.scaleLinear(d3.extent(points.flatMap(({ reading, expected }) => [reading, expected])), [bottom, 6]).nice(4);
  const x = d3.scaleUtc(d3.extent(points, (point) => point.time), [axisWidth(y, 4), width - 14]);
  leftAxis(svg, y, x.range(), 4);
  bottomAxis(svg, x, bottom);
  const off = points.filter((point) => point.time >= new Date(since));
  path(svg, "band", d3.area((point) => x(point.time), (point) => y(point.expected), (point) => y(point.reading))(off));
  path(svg, "line thin", d3.line((point) => x(point.time), (point) => y(point.expected))(points));
  path(svg, "dot", points.map((point) => `M${x(point.time)},${y(point.reading)}h0`).join(""));
  const tip = (point) => `${time(point.time)}\nmeasured ${figure(point.reading)}, expected ${figure(point.expected)}`;
  return { height: HEIGHT, ...series(points, (point) => ({ x: x(point.time), y: y(point.reading), text: tip(point) })) };
}
