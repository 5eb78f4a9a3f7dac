// The live page. It asks the service every second what has changed, while its tab is in view. The
// part of the address after '#' names the network.

import { alarms, alarmsOf } from "./alarms.js";
import { changesOf, get, hasToken, Unauthorised, useToken } from "./api.js";
import { batteries, rota } from "./batteries.js";
import { unpack } from "./correlations.js";
import { healthTable, rejectionTable, selectedTable, targetTable } from "./details.js";
import { estimates } from "./estimates.js";
import { gains } from "./gains.js";
import { glance } from "./glance.js";
import { map } from "./map.js";
import { matrix } from "./matrix.js";
import { sensorsOf } from "./roles.js";
import { held, orders } from "./steering.js";
import { timeline } from "./timeline.js";
import { variogram } from "./variogram.js";
import { whatIf } from "./what-if.js";
import { save, say, show } from "./widgets.js";

const POLL_MILLIS = 1000;

const main = d3.select("#network");
const signIn = d3.select("#sign-in");
const components = [
  alarms(main), held(main), savings(main), glance(main),
  map(main, 5), estimates(main, 7),
  orders(main, 12),
  batteries(main, 7), rota(main, 5),
  timeline(main, 7), matrix(main, 4),
  selectedTable(main, 6), targetTable(main, 6),
  whatIf(main, 6), healthTable(main, 6),
  variogram(main, 6), rejectionTable(main, 12),
];

let serviceChanges = changesOf("view");
let service;
let followed;
let paused = false;
let wake = () => {};

function savings(parent) {
  const update = gains(parent);
  return ({ view }) => update(view, view.plan.savings);
}

const pathOf = (name) => `/${encodeURIComponent(name)}`;

/** Returns the network's name, and a function that draws whatever has changed and returns its alarms. */
function follow(name) {
  const sources = ["view", "view/correlations", "view/map"].map((part) => changesOf(`networks${pathOf(name)}/${part}`));
  const state = {};
  d3.select("#title").text(name);
  d3.select("#networks").property("value", name);

  async function refresh() {
    const [view, correlations, geography] = await Promise.all(sources.map((changes) => changes()));
    const changed = view || correlations || geography || state.service !== service;
    state.service = service;
    if (view) Object.assign(state, { view, sensors: sensorsOf(view) });
    if (correlations) state.correlations = unpack(correlations, state.correlations);
    if (geography) state.geography = geography;
    show(main, true);
    if (changed) components.forEach((update) => update(state));
    return alarmsOf(state);
  }

  return { name, refresh };
}

async function refresh() {
  const edited = await serviceChanges();
  service = edited ?? service;
  const names = service.networks;
  if (names.length === 0) throw new Error("the networks' history is still being read");
  if (edited) {
    show(d3.select("#networks"), names.length > 1).selectAll("option").data(names, String).join("option")
      .attr("value", String).text((name) => (service.warned.includes(name) ? `${name} ⚠` : name));
    d3.select("#title").classed("unseen", names.length > 1);
  }
  const name = names.find((known) => location.hash === `#${encodeURIComponent(known)}`) ?? names[0];
  if (followed?.name !== name) followed = follow(name);
  const [alarm] = await followed.refresh();
  document.title = `${alarm ? "⚠ " : ""}${name} · sensor-select`;
  if (alarm) report("warn", `⚠ ${alarm.title}`);
  else report("good", "● Live");
}

function report(state, text) {
  say(d3.select("#connection").attr("class", `end ${state}`), text);
}

function fail(failure) {
  serviceChanges = changesOf("view");
  followed = undefined;
  if (failure instanceof Unauthorised) {
    report("warn", "Signed out");
    show(main, false);
    show(signIn, true);
    say(d3.select("#refusal"), hasToken() ? "The service did not accept that token." : "");
    d3.select("#token").node().focus();
  } else {
    report("warn", `⚠ Not live: ${failure.message}`);
  }
}

function pause(wanted) {
  paused = wanted;
  d3.select("#pause").text(paused ? "Resume" : "Pause");
  wake();
}

d3.select("#pause").on("click", () => pause(!paused));
d3.select("#networks").on("change", (event) => (location.hash = encodeURIComponent(event.target.value)));
d3.select(window).on("hashchange", () => pause(false));
d3.select(document).on("visibilitychange", () => wake());
d3.select("#download").on("click", () => {
  const name = followed?.name;
  if (name) get(`${pathOf(name)}/selections.csv`).then(async (csv) => save(await csv.blob(), "selections.csv")).catch(fail);
});
signIn.on("submit", (event) => {
  event.preventDefault();
  useToken(d3.select("#token").property("value").trim());
  show(signIn, false);
  pause(false);
});

for (;;) {
  if (paused) report("", "Paused");
  else if (!document.hidden && signIn.property("hidden")) await refresh().catch(fail);
  await new Promise((resolve) => setTimeout((wake = resolve), POLL_MILLIS));
}
