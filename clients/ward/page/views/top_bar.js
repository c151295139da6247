import { occupancyOf } from "../logic/bed_words.js";
import { listed, secondOf } from "../logic/words.js";
import { VITALS } from "../vitals.js";
import { part, setAttribute, setText } from "./dom.js";

/** @import {Bed, Board} from "../logic/board.js" */

/** @param {Bed[]} beds */
function censusOf(beds) {
  const counts = { occupied: 0, vacant: 0, unknown: 0 };
  for (const bed of beds) counts[occupancyOf(bed, VITALS)]++;
  const inStandby = beds.filter((bed) => bed.vitals.standby).length;
  return listed(
    `${counts.occupied} in bed`,
    `${counts.vacant} vacant`,
    counts.unknown > 0 && `${counts.unknown} unknown`,
    inStandby > 0 && `${inStandby} in standby`,
  );
}

/** @param {boolean} isNight */
function setNight(isNight) {
  document.documentElement.classList.toggle("night", isNight);
  setAttribute(part("night"), "aria-pressed", `${isNight}`);
  localStorage.setItem("night", `${isNight}`);
}

/** The ward's name and census, the clock, and the settings of this screen. */
export class TopBar {
  constructor() {
    setNight(localStorage.getItem("night") === "true");
    part("night").onclick = () => setNight(part("night").getAttribute("aria-pressed") !== "true");
    part("handover").onclick = () => location.assign("#handover");
    // On a narrow screen the settings fold away.
    const menu = part("menu");
    addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("#actor-field")) return;
      const opens = target === menu && menu.getAttribute("aria-expanded") !== "true";
      setAttribute(menu, "aria-expanded", `${opens}`);
    });
  }

  /** @param {Board} board @param {{beds: Bed[], isNarrowed: boolean}} own */
  show(board, { beds, isNarrowed }) {
    setText(part("title"), board.title);
    setText(part("warning"), board.warning);
    const none = board.daemons.length > 0 ? "No beds" : "";
    const share = isNarrowed && `My ${beds.length} of ${board.beds.size} beds`;
    setText(part("census"), beds.length > 0 ? listed(share, censusOf(beds)) : none);
    setAttribute(part("own-beds"), "aria-pressed", `${isNarrowed}`);
    part("own-beds").hidden = board.beds.size === 0;
    part("handover").hidden = board.daemons.length === 0;
    setText(part("clock"), secondOf(board.wallTime));
  }
}
