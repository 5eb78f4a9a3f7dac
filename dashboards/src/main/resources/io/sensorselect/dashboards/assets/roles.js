// What each sensor is doing, and the mark that says so by its shape as well as its colour.

const SHAPES = {
  selected: [d3.symbolCircle, 150],
  waking: [d3.symbolCircle, 150],
  "standing-in": [d3.symbolDiamond, 90],
  sleeping: [d3.symbolCircle, 60],
  target: [d3.symbolSquare2, 200],
  place: [d3.symbolSquare2, 130],
  area: [d3.symbolPlus, 26],
  silent: [d3.symbolTimes, 90],
  unused: [d3.symbolTriangle, 45],
};

/** Whether a sensor is one of those that a chart draws and names first. */
export const prominent = ({ role }) => ["target", "place", "selected", "waking", "standing-in"].includes(role);

/** Draws a role's mark. */
export function mark(svg, role, x, y, scale) {
  const [shape, area] = SHAPES[role];
  svg.append("path").attr("class", `mark ${role}`).attr("d", d3.symbol(shape, area * scale * scale))
    .attr("transform", `translate(${x},${y})${shape === d3.symbolSquare2 ? " rotate(45)" : ""}`);
}

/** A name for each role. Sensors sleep only where the settings say that users switch them off. */
export function roleNames({ selection, settings, plan }) {
  const off = plan?.trial ? "Would sleep" : settings.surveyEvery ? "Sleeping" : "Can sleep";
  return {
    selected: "Selected", waking: "Still to wake", "standing-in": "On meanwhile", sleeping: selection ? off : "Reporting",
    target: "Target", place: "Place", area: "Point of the area", silent: "Silent", unused: "Not a candidate",
  };
}

export const byId = new Intl.Collator("en", { numeric: true }).compare;

/** A station has the first of these roles that any of its sensors has. */
const ROLES = ["target", "selected", "waking", "standing-in", "sleeping", "unused", "silent"];

/**
 * Every known sensor, or with `together` every station, in the order of the ids: `{ id, role,
 * health, leftOut, members }`. The members are the ids of its sensors.
 */
export function sensorsOf({ settings, selection, plan, status, stations }) {
  const stationOf = new Map(Object.entries(stations ?? {}));
  const station = (id) => stationOf.get(id) ?? id;
  const targets = new Set(settings.targets);
  const selected = new Set(selection?.selected);
  const health = new Map(status?.sensors.map((one) => [one.sensor, one]));
  const planned = new Map(plan?.from && plan.sensors.map((one) => [one.sensor, one]));
  const leftOut = new Map(selection?.leftOut.map((one) => [one.sensor, one.reason]));

  function roleOf(id) {
    const state = health.get(id)?.state ?? leftOut.get(id);
    if (targets.has(id)) return "target";
    if (state === "silent") return "silent";
    if (state === "paused" || state === "drifting") return "unused";
    if (selected.has(station(id))) return planned.get(id)?.awake === false || planned.get(id)?.on === false ? "waking" : "selected";
    if (planned.get(id)?.on && planned.get(id).reason !== "trial") return "standing-in";
    const unfit = state === "constant" || state === "new" || leftOut.get(id) === "excluded";
    return selection && unfit ? "unused" : "sleeping";
  }

  const ids = [...new Set([...targets, ...health.keys(), ...leftOut.keys(), ...selected])].sort(byId);
  return d3.groups(ids, station).sort(([one], [other]) => byId(one, other)).map(([id, all]) => {
    const members = all.length > 1 ? all.filter((each) => each !== id || health.has(each)) : all;
    const lead = d3.least(members, (each) => ROLES.indexOf(roleOf(each)));
    return { id, role: roleOf(lead), health: health.get(lead), leftOut: leftOut.get(lead), members };
  });
}

/** What is switched and counted, as a noun and as a title. */
export const unitOf = ({ stations }) => (stations ? { noun: "station", title: "Station" } : { noun: "sensor", title: "Sensor" });
