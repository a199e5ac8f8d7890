// A model's keys, by paths such as "truss.span_m", and the numbers that people type for them.

export function valueAt(model, path) {
  return path.split(".").reduce((table, key) => table?.[key], model);
}

/** `undefined` leaves the key out. */
export function setAt(model, path, value) {
  const keys = path.split(".");
  const last = keys.pop();
  if (value === undefined && valueAt(model, path) === undefined) return;
  const table = keys.reduce((outer, key) => (outer[key] ??= {}), model);
  if (value === undefined) delete table[last];
  else table[last] = value;
}

/**
 * A decimal comma is taken, except in "1,200", which means two things.
 * What is not a number stays text, for the server to refuse.
 */
export function typed(text) {
  const trimmed = text.trim();
  if (!trimmed) return undefined;
  const isNumber = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(trimmed) && !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(trimmed);
  return isNumber ? Number(trimmed.replace(",", ".")) : trimmed;
}
