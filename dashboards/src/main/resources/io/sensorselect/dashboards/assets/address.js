// The part of the page's address after '#': a network's name, and perhaps '/' and one of its sensors.

export const addressOf = (network, sensor) => `#${[network, sensor].filter((part) => part !== undefined).map(encodeURIComponent).join("/")}`;

/** `{ network, sensor }`, of which either may be undefined. */
export function address() {
  const [network, ...rest] = location.hash.slice(1).split("/").map(decoded);
  return { network: network || undefined, sensor: rest.join("/") || undefined };
}

function decoded(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** Every id that has a view of its own: the sensors, their stations, and the places. */
export function idsOf({ sensors, view }) {
  return new Set([...sensors.flatMap(({ id, members }) => [id, ...members]), ...(view.selection?.targets.map(({ sensor }) => sensor) ?? [])]);
}

/** The ids that a typed text may mean: itself, or else those that contain it. */
export function matches(text, ids) {
  const wanted = text.trim().toLowerCase();
  return ids.has(text.trim()) ? [text.trim()] : [...ids].filter((id) => id.toLowerCase().includes(wanted));
}
