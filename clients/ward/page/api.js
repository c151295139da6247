const TIMEOUT_MS = 6000;

export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @template Reply @param {string} target @param {RequestInit} options @returns {Promise<Reply>} */
async function call(target, options) {
  let response;
  let body;
  try {
    response = await fetch(`/api/${target}`, {
      ...options,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    body = await response.json();
  } catch {
    throw new Error("the ward server does not answer");
  }
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}

/** @template Reply @param {string} route @param {Record<string, string>} query @returns {Promise<Reply>} */
export const get = (route, query = {}) => call(`${route}?${new URLSearchParams(query)}`, {});

/** @template Reply @param {string} route @param {object} body @returns {Promise<Reply>} */
export const post = (route, body = {}) =>
  call(route, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });

/** @param {string} route @param {Record<string, string>} query */
export const openSocket = (route, query = {}) =>
  new WebSocket(
    `${location.origin.replace("http", "ws")}/api/${route}?${new URLSearchParams(query)}`,
  );
