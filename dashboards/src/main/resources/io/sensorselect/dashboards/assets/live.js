// The live page. It asks the service every second what has changed, while its tab is in view.

import { address, addressOf, idsOf, matches } from "./address.js";
import { alarmTable } from "./alarms.js";
import { changesOf, get, hasToken, Unauthorised, useToken } from "./api.js";
import { batteries, rota } from "./batteries.js";
import { unpack } from "./correlations.js";
import { healthTable, rejectionTable, selectedTable, targetTable } from "./details.js";
import { estimates } from "./estimates.js";
import { sentence, some, time } from "./format.js";
import { gains } from "./gains.js";
import { glance } from "./glance.js";
import { map } from "./map.js";
import { matrix } from "./matrix.js";
import { record } from "./record.js";
import { sensorsOf } from "./roles.js";
import { sensorView } from "./sensor.js";
import { held, orders } from "./steering.js";
import { timeline } from "./timeline.js";
import { variogram } from "./variogram.js";
import { warningBox, warningsOf } from "./warnings.js";
import { whatIf } from "./what-if.js";
import { add, linkIds, save, say, show } from "./widgets.js";

const POLL_MILLIS = 1000;

const main = d3.select("#network");
const signIn = d3.select("#sign-in");
const search = d3.select("#search");
const showWarnings = warningBox(main);
const [whole, single] = [add(main, "div", "part"), add(main, "div", "part").attr("id", "sensor")];
const components = [
  alarmTable(whole, 12, true), held(whole), savings(whole), glance(whole),
  map(whole, 5), estimates(whole, 7),
  alarmTable(whole, 12, false), orders(whole, 12),
  batteries(whole, 7), rota(whole, 5),
  timeline(whole, 7), matrix(whole, 4),
  selectedTable(whole, 6), targetTable(whole, 6),
  whatIf(whole, 6), healthTable(whole, 6),
  record(whole, 6, "record"), variogram(whole, 6), rejectionTable(whole, 12),
];
const updateSensor = sensorView(single);
[whole, single].forEach((part) => show(part, false));

let serviceChanges = changesOf("view");
let service;
let followed;
let lastName;
let lastLive;
let paused = false;
let wake = () => {};

function savings(parent) {
  const update = gains(parent);
  return ({ view }) => update(view, view.plan.savings);
}

const pathOf = (name) => `/${encodeURIComponent(name)}`;

/** Returns the network's name, and a function that draws whatever has changed and returns its warnings. */
function follow(name) {
  const sources = ["view", "view/correlations", "view/map"].map((part) => changesOf(`networks${pathOf(name)}/${part}`));
  const state = {};
  lastName = name;
  d3.select("#title").text(name);
  d3.select("#networks").property("value", name);
  linkIds((id) => (state.ids?.has(id) ? addressOf(name, id) : null));

  async function refresh(sensor) {
    const [view, correlations, geography] = await Promise.all(sources.map((changes) => changes()));
    const moved = state.sensor !== sensor;
    const changed = view || correlations || geography || moved || state.service !== service;
    Object.assign(state, { service, sensor });
    if (view) Object.assign(state, { view, sensors: sensorsOf(view) });
    if (view) offerIds((state.ids = idsOf(state)));
    if (correlations) state.correlations = unpack(correlations, state.correlations);
    if (geography) state.geography = geography;
    show(main, true);
    show(whole, !sensor);
    show(single, sensor);
    if (changed) (sensor ? [updateSensor] : components).forEach((update) => update(state));
    if (moved && sensor) d3.select("#sensor-title").node().focus();
    return warningsOf(state);
  }

  return { name, refresh, state };
}

function offerIds(ids) {
  show(search, ids.size).select("datalist").selectAll("option").data(ids, String).join("option").attr("value", String);
}

async function refresh() {
  const edited = await serviceChanges();
  service = edited ?? service;
  const names = service.networks;
  if (names.length === 0) throw new Error("the networks' history is still being read");
  const { network: name = names.includes(lastName) ? lastName : names[0], sensor } = address();
  const menu = d3.select("#networks");
  if (edited) {
    menu.selectAll("option").data(names, String).join("option").attr("value", String).text((each) => (service.warned.includes(each) ? `${each} ⚠` : each));
  }
  const choice = names.length > 1 || !names.includes(name);
  show(menu, choice);
  d3.select("#title").classed("unseen", choice);
  if (!names.includes(name)) return lack(name, names);
  if (followed?.name !== name) followed = follow(name);
  announce(await followed.refresh(sensor), [sensor, name]);
  lastLive = new Date();
}

/** Says that the address names a network which the service does not have. */
function lack(name, names) {
  followed = undefined;
  [whole, single, search].forEach((part) => show(part, false));
  show(main, true);
  d3.select("#networks").property("selectedIndex", -1);
  announce([{ title: "No such network", text: `The service has no network '${name}'. Choose one in the menu: it has ${some(names, 12)}.` }], [name]);
}

/** Shows the warnings in their box, and the first in the bar and in the tab's title. */
function announce(all, names) {
  const [first] = all;
  showWarnings(all);
  document.title = `${first ? `⚠ ${first.urgent ? `${first.title} · ` : ""}` : ""}${[...names, "sensor-select"].filter(Boolean).join(" · ")}`;
  if (first) report("warn", `⚠ ${first.title}`);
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
    const age = lastLive ? ` What you see is from ${time(d3.utcSecond(lastLive))} UTC.` : "";
    show(main, true);
    announce([{ title: "Not live", text: `${sentence(failure.message)}.${age} The page keeps trying.`, urgent: true }], [lastName]);
  }
}

function pause(wanted) {
  paused = wanted;
  d3.select("#pause").text(paused ? "Resume" : "Pause");
  wake();
}

d3.select("#pause").on("click", () => pause(!paused));
d3.select("#networks").on("change", (event) => (location.hash = addressOf(event.target.value)));
search.on("submit", (event) => {
  event.preventDefault();
  const text = search.select("input").property("value").trim();
  const found = followed && matches(text, followed.state.ids);
  if (found) location.hash = addressOf(followed.name, found.length === 1 ? found[0] : text);
  search.select("input").property("value", "");
});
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
