import { csvOf } from "../logic/csv.js";
import { actionEntry, alertEntry, episodeEntry } from "../logic/entries.js";
import { IN_BED } from "../logic/episodes.js";
import { dateOf, localOffsetS, offsetOf, problemOf } from "../logic/words.js";
import { allOf, pageOf } from "../server/lists.js";
import { Poll } from "../server/poll.js";
import { find, make, part, save, setAttribute, setText } from "./dom.js";

/** @import {Bed} from "../logic/board.js" */
/** @import {Entry} from "../logic/entries.js" */
/** @import {Band} from "../logic/episodes.js" */
/** @import {Scope} from "../logic/scope.js" */

const PAGE_SIZE = 20;

/** By the route that lists them. @type {Record<string, (item: Alert & Action) => Entry>} */
const ENTRY_OF = { alerts: alertEntry, actions: actionEntry };

/** @param {{tab: string, scope: Scope, token: string}} question */
async function fetchPage({ tab, scope, token }) {
  const { items, next } = await pageOf(tab, scope.query, PAGE_SIZE, token);
  const entries = items.map(ENTRY_OF[tab]).filter(({ time }) => time >= scope.since);
  return { entries, next: entries.length < items.length ? "" : next };
}

/** @param {Entry} entry */
function rowOf({ time, title, detail, priority }) {
  const heading = make("strong", "", title);
  setAttribute(heading, "data-priority", priority);
  return make("li", "", make("time", "", dateOf(time)), heading, make("span", "", detail));
}

/** A bed's alerts, what people did there, and its episodes, a page at a time. */
export class History {
  #tabs = [...part("history-tabs").querySelectorAll("button")];
  #tab = "alerts";
  /** Of each page up to the one that is shown. */
  #tokens = [""];
  #subject = "";
  #shown = "";
  #problem = "";
  poll = new Poll(fetchPage, 3000);

  constructor() {
    for (const button of this.#tabs) {
      button.onclick = () => {
        this.#tab = button.value;
      };
    }
    part("newer").onclick = () => this.#tokens.length > 1 && this.#tokens.pop();
  }

  /** @param {Bed | undefined} bed @param {Scope | undefined} scope @param {Band[] | undefined} bands */
  show(bed, scope, bands) {
    const tab = this.#tab;
    const subject = JSON.stringify([tab, scope]);
    if (subject !== this.#subject) [this.#tokens, this.#problem] = [[""], ""];
    this.#subject = subject;
    for (const button of this.#tabs)
      setAttribute(button, "aria-pressed", `${button.value === tab}`);

    const token = this.#tokens.at(-1) ?? "";
    const first = (this.#tokens.length - 1) * PAGE_SIZE;
    this.poll.maintain(scope && tab in ENTRY_OF ? { tab, scope, token } : undefined);
    const episodes = tab in ENTRY_OF ? undefined : bands?.filter(({ kind }) => kind !== IN_BED);
    episodes?.reverse();
    const page = episodes
      ? {
          entries: episodes.slice(first, first + PAGE_SIZE).map(episodeEntry),
          next: episodes.length > first + PAGE_SIZE ? `${first + PAGE_SIZE}` : "",
        }
      : this.poll.reply;
    this.#showPage(page, first);

    find("export", HTMLButtonElement).disabled = !page?.entries.length;
    part("export").onclick = () => bed && scope && this.#save(bed, scope, tab, episodes);
  }

  /** @param {{entries: Entry[], next: string} | undefined} page @param {number} first */
  #showPage(page, first) {
    const { entries = [], next = "" } = page ?? {};
    const text = JSON.stringify(entries);
    if (text !== this.#shown) part("history-rows").replaceChildren(...entries.map(rowOf));
    this.#shown = text;
    setAttribute(part("newer"), "aria-disabled", `${first === 0}`);
    setAttribute(part("older"), "aria-disabled", `${!next}`);
    part("older").onclick = () => next && !this.#tokens.includes(next) && this.#tokens.push(next);
    const zone = `UTC${offsetOf(localOffsetS(entries[0]?.time ?? Date.now()))}`;
    const range = `${first + 1} to ${first + entries.length}${next ? ", and more" : ""}`;
    const none = `No ${this.#tab}${this.#tab in ENTRY_OF ? "" : " in the span of the trends"}`;
    const place = entries.length > 0 ? `${range} · Times are ${zone}` : none;
    setText(part("history-place"), page ? place : "Loading…");
    setText(part("history-problem"), this.#problem || this.poll.problem);
  }

  /**
   * It is whole, or it is not saved.
   * @param {Bed} bed @param {Scope} scope @param {string} tab @param {Band[] | undefined} episodes
   */
  async #save(bed, scope, tab, episodes) {
    this.#problem = "";
    try {
      const entries =
        episodes?.map(episodeEntry) ??
        (await allOf(tab, scope.query)).map(ENTRY_OF[tab]).filter((e) => e.time >= scope.since);
      const place = { daemon: bed.daemon, bed: bed.id, name: bed.display_name };
      const records = entries.map(({ record }) => ({ ...place, ...record }));
      save(`${tab}-${bed.id}.csv`, "text/csv", csvOf(records));
    } catch (error) {
      this.#problem = `Not saved. ${problemOf(error)}`;
    }
  }
}
