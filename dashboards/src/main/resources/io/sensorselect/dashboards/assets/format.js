// Numbers, times and ids as people read them. A figure that was not measured is a dash.

const DASH = "–";
const ifFinite = (format) => (value) => (Number.isFinite(value) ? format(value) : DASH);

export const count = ifFinite(d3.format(","));
export const percent = ifFinite(d3.format(".0%"));
export const finePercent = ifFinite(d3.format(".1%"));
export const fixed = ifFinite(d3.format(".3f"));

/** Three significant digits, and all those before the point. */
export const figure = ifFinite((value) => {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return d3.format(".2e")(value);
  return d3.format(size >= 100 || size === 0 ? ",.0f" : ".3r")(value);
});

/** A value with as many digits as its uncertainty warrants. */
export function measured(value, uncertainty) {
  const decimals = 1 - Math.floor(Math.log10(uncertainty));
  return decimals <= 8 ? d3.format(`,.${Math.max(0, decimals)}f`)(value) : figure(value);
}

/** An estimate with its 95% band. Under a transform the band is not symmetric, and its ends are given. */
export function withBand({ value, low, high, std = (high - low) / 4 }) {
  const [below, above] = [value - low, high - value].map((side) => measured(side, std));
  return `${measured(value, std)} ${below === above ? `± ${above}` : `(${measured(low, std)} to ${measured(high, std)})`}`;
}

/** A length of time in milliseconds, in the largest unit of which it has two. */
export function duration(millis) {
  const [size, unit] = [[86_400_000, "day"], [3_600_000, "hour"], [60_000, "minute"]].find(([each]) => millis >= 2 * each) ?? [1000, "second"];
  return plural(Math.round(millis / size), unit);
}

export const seconds = (value) => (value < 1 ? `${Math.ceil(value * 1000)} ms` : `${figure(value)} s`);

/** A length in metres. */
export const distance = (metres) => (metres < 1000 ? `${d3.format(".3~r")(metres)} m` : `${d3.format(",.3~r")(metres / 1000)} km`);

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** An instant in UTC, with its seconds only when it has any. */
export function time(instant) {
  if (!instant) return DASH;
  const date = new Date(instant);
  return d3.utcFormat(date % 60_000 ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d %H:%M")(date);
}

export const day = (instant) => (instant ? d3.utcFormat("%Y-%m-%d")(new Date(instant)) : DASH);

/** The label of a tick on a time axis: the finest unit in which it is not round. */
export function timeTick(date) {
  const [, pattern] = [
    [d3.utcSecond, "%S.%L"],
    [d3.utcMinute, "%H:%M:%S"],
    [d3.utcDay, "%H:%M"],
    [d3.utcYear, "%-d %b"],
  ].find(([unit]) => unit(date) < date) ?? [null, "%Y"];
  return d3.utcFormat(pattern)(date);
}

/** An id cut to fit a chart. Ids often differ at either end, so the middle goes. */
export function short(id, most = 12) {
  const letters = [...id];
  if (letters.length <= most) return id;
  const half = Math.floor(most / 2);
  return `${letters.slice(0, most - half - 1).join("")}…${letters.slice(-half).join("")}`;
}

/** The first few ids, and how many more there are. */
export function some(ids, most = 6) {
  const first = ids.slice(0, most).join(", ");
  return ids.length > most ? `${first} and ${count(ids.length - most)} more` : first;
}

const PROOFS = new Map([
  ["optimal", "Proved optimal"],
  ["within-gap", "Within the allowed gap"],
  ["time-limit", "Not proved in time"],
]);

export const proof = (status) => PROOFS.get(status) ?? status;

/** One of the service's messages, which start in lower case, as the start of a sentence. */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
