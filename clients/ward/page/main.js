import { Account } from "./account.js";
import { AlertList } from "./alert_list.js";
import { BedPage } from "./bed_page.js";
import { Board } from "./board.js";
import { now } from "./clock.js";
import { part, setText } from "./dom.js";
import { Link } from "./link.js";
import { Sound } from "./sound.js";
import { Station } from "./station.js";
import { occupancyOf } from "./tile.js";
import { listed, priorityOf, secondOf } from "./words.js";

const account = new Account();
const board = new Board();
const sound = new Sound();
const alertList = new AlertList();
const station = new Station();
const bedPage = new BedPage();
/** @type {Link | undefined} */
let link;

function lossOfWard() {
  if (!link?.isLost) return undefined;
  const title = account.mustSignIn ? "Signed out" : "Ward server unreachable";
  return { title, detail: "this screen is watching nobody" };
}

function census() {
  const counts = { occupied: 0, vacant: 0, unknown: 0 };
  for (const bed of board.beds.values()) counts[occupancyOf(bed)]++;
  if (board.beds.size === 0) return board.daemons.length > 0 ? "No beds" : "";
  const unknown = counts.unknown > 0 && `${counts.unknown} unknown`;
  return listed(`${counts.occupied} in bed`, `${counts.vacant} vacant`, unknown);
}

function refresh() {
  account.maintain(link?.isLost ?? false);
  // A screen that has never been signed in has nothing to lose, and so raises no alarm.
  if (account.mustSignIn && board.daemons.length === 0) {
    link = undefined;
  } else if (account.hasAsked) {
    link ??= new Link((message, sentAt) => board.apply(message, sentAt));
    if (!account.mustSignIn) link.maintain();
  }
  board.advance(lossOfWard());

  const alarms = board.alarms();
  const loudest = alarms.find((alarm) => alarm.isSounding);
  sound.signal(loudest ? priorityOf(loudest.open.alert).rank : 0);
  document.title = listed(loudest && `(${alarms.length}) ${loudest.open.alert.title}`, board.title);
  alertList.show(alarms, board, account);
  setText(part("title"), board.title);
  setText(part("census"), census());
  setText(part("clock"), secondOf(board.wallTime));

  const bed = board.beds.get(location.hash.slice("#bed/".length));
  station.element.hidden = bed !== undefined;
  bedPage.element.hidden = bed === undefined;
  if (bed) bedPage.show(bed, alarms, board, account);
  else station.show(alarms, board);
  for (const countdown of part("frozen").getAnimations()) countdown.currentTime = 0;
}

// Traces move smoothly when there are few, and in steps when there are many.
function drawTraces() {
  const { tiles } = station.element.hidden ? bedPage : station;
  for (const tile of tiles) tile.draw(now());
  setTimeout(() => requestAnimationFrame(drawTraces), Math.min(200, 30 + 4 * tiles.length));
}

function keepScreenOn() {
  if (document.hidden) return;
  navigator.wakeLock
    ?.request("screen")
    .catch((error) => console.info("The screen may sleep:", error));
}

// A browser does not freeze a tab that holds a lock.
navigator.locks?.request("vitals-ward", { mode: "shared" }, () => new Promise(() => {}));
document.addEventListener("visibilitychange", keepScreenOn);
keepScreenOn();
addEventListener("hashchange", refresh);
new Worker("ticker.js").onmessage = refresh;
setInterval(refresh, 1000); // in case the worker fails to load
refresh();
drawTraces();
