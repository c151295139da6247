import { get } from "./api.js";

/**
 * One page of a list whose route is also the name of its items, such as "alerts".
 * @template Item
 * @param {string} route @param {Record<string, string>} query @param {number} size @param {string} token
 */
export async function pageOf(route, query, size, token = "") {
  /** @type {Record<string, Item[]> & {next_page_token?: string}} */
  const reply = await get(route, {
    ...query,
    page_size: `${size}`,
    ...(token && { page_token: token }),
  });
  return { items: reply[route] ?? [], next: reply.next_page_token ?? "" };
}

/** @template Item @param {string} route @param {Record<string, string>} query */
export async function allOf(route, query) {
  /** @type {Item[]} */
  const all = [];
  let token = "";
  do {
    const { items, next } = await pageOf(route, query, 1000, token);
    all.push(...items);
    token = next;
  } while (token);
  return all;
}
