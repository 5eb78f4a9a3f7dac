// The service's routes, as the live page uses them. URLs are relative, so a proxy may add a prefix.

const TOKEN = "sensor-select.token";

/** The service wants a token, or another one. */
export class Unauthorised extends Error {
  message = "the service wants its token";
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const useToken = (token) => sessionStorage.setItem(TOKEN, token);

/** Fetches a path under `api/networks`, and throws the service's own words if it refuses. */
export const get = (path) => send(`api/networks${path}`, {}, 15_000);

/** Fetches a network's filled record, which the service may take minutes to work out. The query is a list of pairs. */
export const getSeries = (network, query) =>
  send(`api/networks/${encodeURIComponent(network)}/series.csv?${new URLSearchParams(query)}`, {}, 1_800_000);

/** The same as `get` for a question, which may have to wait for its turn and then for its solve. */
export const post = (path, body) => send(`api/networks${path}`, { method: "POST", body: JSON.stringify(body) }, 40_000);

async function send(url, request, patienceMillis) {
  const authorization = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
  const headers = { ...request.headers, ...authorization };
  const options = { ...request, headers, cache: "no-store", signal: AbortSignal.timeout(patienceMillis) };
  const response = await fetch(url, options).catch(() => {
    throw new Error("the service does not answer");
  });
  if (response.status === 401) throw new Unauthorised();
  if (response.status >= 400) {
    const refusal = await response.json().catch(() => ({}));
    throw new Error(refusal.error ?? `status ${response.status}`);
  }
  return response;
}

/** Returns a function that fetches the JSON of a path under `api`, or nothing if that is empty or has not changed. */
export function changesOf(path) {
  let tag;
  return async () => {
    const response = await send(`api/${path}`, { headers: tag ? { "If-None-Match": tag } : {} }, 15_000);
    const body = response.status === 200 ? await response.json() : undefined;
    tag = response.headers.get("ETag") ?? tag;
    return body;
  };
}
