// Text reaches the page only through text nodes, so markup in it stays text.

export const byId = (id) => document.getElementById(id);

export function element(name, attributes = {}, ...children) {
  return filled(document.createElement(name), attributes, children);
}

export function shape(name, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

export const same = (one, other) => one.toLowerCase() === other.toLowerCase();

export const tidy = (typed) => typed.trim().split(/\s+/).join(" ").normalize("NFC");

export function say(node, message, isError = false) {
  node.textContent = message;
  node.className = isError ? "error" : "quiet";
}

export async function ask(route, options) {
  let response;
  try {
    response = await fetch(route, options);
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("The server does not answer.");
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The server answered with status ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}

export function post(route, fields, signal = undefined) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) body.append(name, value);
  return ask(route, { method: "POST", body, signal });
}

export async function get(route, parameters = {}, signal = undefined) {
  return (await ask(`${route}?${new URLSearchParams(parameters)}`, { signal })).json();
}

let state;
export const health = () => (state ??= get("api/health"));
