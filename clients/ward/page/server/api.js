import { problemOf } from "../logic/words.js";

const TIMEOUT_MS = 6000;
// A change may go to two daemons, an export may be of weeks, and a handover waits for all daemons.
const SLOW_TIMEOUT_MS = 30_000;

class Silence extends Error {}

export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @template Reply
 * @param {string} target @param {RequestInit} options @param {"json" | "text"} form
 * @returns {Promise<Reply>}
 */
async function call(target, options, form = "json") {
  let response;
  let body;
  try {
    response = await fetch(`/api/${target}`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      ...options,
    });
    body = await response[response.ok ? form : "json"]();
  } catch {
    throw new Silence("the ward server does not answer");
  }
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}

/** @template Reply @param {string} route @param {Record<string, string>} query @returns {Promise<Reply>} */
export const get = (route, query = {}) => call(`${route}?${new URLSearchParams(query)}`, {});

/** @param {string} target @returns {Promise<string>} */
export const getText = (target) =>
  call(target, { signal: AbortSignal.timeout(SLOW_TIMEOUT_MS) }, "text");

/** @param {object} body */
const posting = (body) => ({
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(body),
});

/** @template Reply @param {string} route @param {object} body @returns {Promise<Reply>} */
export const post = (route, body = {}) => call(route, posting(body));

/**
 * Asks a daemon for a change.
 * @template Reply
 * @param {string} route @param {Record<string, string>} query @param {object} body
 * @returns {Promise<Reply>}
 */
export const change = (route, query, body) =>
  call(`${route}?${new URLSearchParams(query)}`, {
    ...posting(body),
    signal: AbortSignal.timeout(SLOW_TIMEOUT_MS),
  });

/** With no answer, nobody knows whether it was done. @param {unknown} error */
export const failureOf = (error) =>
  `${error instanceof Silence ? "It may not have been done" : "Not done"}. ${problemOf(error)}`;

/** @param {string} route @param {Record<string, string>} query */
export const openSocket = (route, query = {}) =>
  new WebSocket(
    `${location.origin.replace("http", "ws")}/api/${route}?${new URLSearchParams(query)}`,
  );
