// Calls to the server. Addresses are relative, so that the application may be mounted under any path.

const POLL_MS = 250;
const TOKEN_KEY = "timbertruss token";
const openJobs = new Set();

export class Refusal extends Error {
  constructor(message, status = 0, path = []) {
    super(message);
    this.status = status;
    this.path = path;
  }
}

export function setToken(token) {
  sessionStorage.setItem(TOKEN_KEY, token.replace(/[^!-~]/g, "?")); // a header can hold nothing else
}

async function call(address, options = {}) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  let response;
  try {
    response = await fetch(address, { ...options, headers });
  } catch {
    options.signal?.throwIfAborted();
    throw new Refusal("The server does not answer. Is “timbertruss serve” still running?");
  }
  if (response.ok) return response;
  const error = (await response.json().catch(() => ({}))).error;
  options.signal?.throwIfAborted();
  throw new Refusal(error?.message ?? `The server answered ${response.status}.`, response.status, error?.path);
}

export async function get(address, signal) {
  return (await call(address, { signal })).json();
}

/** `model` is a model's keys, or a file. */
export function post(route, model, query, signal) {
  const body = model instanceof Blob ? model : JSON.stringify(model);
  return call(`${route}?${new URLSearchParams(query)}`, { method: "POST", body, signal });
}

function cancel(address) {
  if (openJobs.delete(address)) call(address, { method: "DELETE", keepalive: true }).catch(() => {});
}

addEventListener("pagehide", () => openJobs.forEach(cancel));

/** Resolves to the response that holds the result. The job is cancelled when `signal` aborts. */
export async function job(operation, model, query, signal, onProgress = () => {}) {
  // Without the signal: a job whose id never arrived could not be cancelled.
  let status = await (await post(`v1/jobs/${operation}`, model, query)).json();
  const address = `v1/jobs/${status.id}`;
  openJobs.add(address);
  try {
    while (status.state === "waiting" || status.state === "running") {
      signal.throwIfAborted();
      onProgress(status);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      status = await get(address, signal);
    }
    openJobs.delete(address);
    return await call(`${address}/result`, { signal });
  } finally {
    cancel(address);
  }
}

export function stageOf(status) {
  return status.state === "waiting" ? "waiting for a worker" : (status.progress?.what ?? "working");
}
