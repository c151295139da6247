import { now } from "../logic/clock.js";
import { hashOf, lastNightBy, nightAfter, subjectIn, targetOf } from "../logic/nights.js";
import { duration, problemOf } from "../logic/words.js";
import { getText } from "../server/api.js";
import { find, part, save, setAttribute, setText } from "./dom.js";
import { framedPage } from "./framed_page.js";

/** @import {Subject} from "../logic/nights.js" */

const OLD_AFTER_MS = 120_000;

/** A night report or the handover. It is inside the station, so that alarms stay in view. */
export class ReportView {
  element = part("report");
  /** @type {Subject | undefined} */
  #subject;
  #hash = "";
  /** @type {ReturnType<typeof framedPage> | undefined} */
  #frame;
  /** @type {{page: Document, at: number} | undefined} */
  #loaded;
  #night = "";
  #problem = "";

  constructor() {
    part("night-before").onclick = () => this.#goBy(-1);
    part("night-after").onclick = () => this.#goBy(1);
    part("report-refresh").onclick = () => this.#load();
    part("report-save").onclick = () => this.#save();
    part("report-print").onclick = () => this.#print();
    addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** With no subject, it keeps nothing of the last. @param {Subject | undefined} subject @param {number} wallTime */
  show(subject, wallTime) {
    const hash = subject ? hashOf(subject) : "";
    this.element.hidden = !subject;
    if (hash !== this.#hash) {
      [this.#subject, this.#hash, this.#night] = [subject, hash, subject?.query.night ?? ""];
      this.#load();
    }
    if (!subject) return;
    const from = subject.query.from ?? "station";
    setAttribute(part("report-back"), "href", `#${from}`);
    const place = from.startsWith("bed/") ? "Bed" : subjectIn(`#${from}`) ? "Handover" : "All beds";
    setText(part("report-back"), `‹ ${place}`);

    const next = nightAfter(this.#night, 1);
    find("night-before", HTMLButtonElement).disabled = !next;
    find("night-after", HTMLButtonElement).disabled = !next || next > lastNightBy(wallTime);
    for (const id of ["report-print", "report-save"]) {
      find(id, HTMLButtonElement).disabled = !this.#loaded;
    }
    setText(part("report-note"), this.#problem || this.#note());
    this.#matchStation();
  }

  #note() {
    if (!this.#loaded) return "Loading…";
    const ageMs = now() - this.#loaded.at;
    return ageMs < OLD_AFTER_MS ? "" : `This is as it was ${duration(ageMs)} ago.`;
  }

  #matchStation() {
    const isNight = document.documentElement.classList.contains("night");
    const root = this.#loaded?.page.documentElement;
    if (root) setAttribute(root, "class", isNight ? "night" : "dark");
  }

  /** @param {Subject} subject */
  #ofNight({ route, query }, night = this.#night) {
    return { route, query: { ...query, night } };
  }

  /** @param {number} days */
  #goBy(days) {
    if (!this.#subject) return;
    location.replace(hashOf(this.#ofNight(this.#subject, nightAfter(this.#night, days))));
  }

  async #load() {
    this.#frame?.element.remove();
    [this.#frame, this.#loaded, this.#problem] = [undefined, undefined, ""];
    const subject = this.#subject;
    if (!subject) return;
    const frame = framedPage(targetOf(subject, { format: "html", links: "true" }));
    this.#frame = frame;
    part("report-space").append(frame.element);
    try {
      const page = await frame.page;
      if (frame !== this.#frame) return;
      this.#loaded = { page, at: now() };
      this.#night = page.documentElement.dataset.night ?? "";
      page.addEventListener("click", (event) => this.#onClick(event, subject));
      page.addEventListener("keydown", (event) => this.#onKey(event));
      // Only now, so that no white page flashes on a dark screen.
      this.#matchStation();
      frame.element.classList.add("ready");
    } catch (error) {
      if (frame === this.#frame) this.#problem = `There is no report. ${problemOf(error)}`;
    }
  }

  /** @param {MouseEvent} event @param {Subject} subject */
  #onClick(event, subject) {
    this.element.click(); // a touch anywhere turns the sound on
    const link = /** @type {Element} */ (event.target).closest("a[href^='report?']");
    const linked = link && subjectIn(`#${link.getAttribute("href")}`);
    if (!linked) return;
    event.preventDefault();
    const { format: _, ...query } = linked.query;
    const from = hashOf(subject).slice(1);
    location.hash = hashOf({ route: "report", query: { ...query, from } });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (!this.#subject || event.key !== "p" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.#print();
  }

  // A print dialog stops the script of its own tab, and with it the alarms.
  #print() {
    if (this.#subject) open(`print.html${hashOf(this.#ofNight(this.#subject))}`, "", "noopener");
  }

  async #save() {
    if (!this.#subject) return;
    const format = find("report-format", HTMLSelectElement).value;
    // The title names the bed and the night, and never the patient.
    const name = `${this.#loaded?.page.title.toLowerCase().replaceAll(" ", "-")}.${format}`;
    this.#problem = "";
    try {
      const text = await getText(targetOf(this.#ofNight(this.#subject), { format }));
      // Without the byte-order mark, Excel misreads names that are not ASCII.
      save(name, "application/octet-stream", format === "csv" ? `\uFEFF${text}` : text);
    } catch (error) {
      this.#problem = `Not saved. ${problemOf(error)}`;
    }
  }
}
