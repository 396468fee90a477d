// Asks the station. Addresses are relative, so the page also works in a folder of a reverse proxy.

const patience = 25_000;

export async function get(name, query = {}) {
  const response = await fetch(`api/${name}?${new URLSearchParams(query)}`, { signal: AbortSignal.timeout(patience) });
  if (response.ok) return response.json();
  const failure = await response.json().catch(() => ({}));
  throw new Error(failure.error ?? `the station answers with status ${response.status}`);
}
