// Calls to the sandbox.

export class Refusal extends Error {}

async function call(path, options) {
  const response = await fetch(path, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Refusal("The demo is not running.");
  });
  if (!response.ok) throw new Refusal(await response.text());
  return response.json();
}

export const get = (path, signal) => call(path, { signal });

export function post(path, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return call(path, { method: "POST", body });
}
