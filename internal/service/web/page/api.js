// Asks the station. Addresses are relative, so the page also works in a folder of a reverse proxy.

const patience = 25_000;

export const get = (name, query = {}) => ask(`api/${name}?${new URLSearchParams(query)}`);

// Under the page's own referrer policy some browsers would hide the Origin, which the station wants to see.
export const post = (name, data = {}) =>
  ask(`api/${name}`, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(data), referrerPolicy: "same-origin" });

async function ask(address, options) {
  const response = await fetch(address, { ...options, signal: AbortSignal.timeout(patience) });
  if (response.ok) return response.json();
  const failure = await response.json().catch(() => ({}));
  throw new Error(failure.error ?? `the station answers with status ${response.status}`);
}
