import { ownBedsForm } from "./forms/own_beds_form.js";
import { Sheet } from "./forms/sheet.js";
import { Board, loudestOf } from "./logic/board.js";
import { now } from "./logic/clock.js";
import { subjectIn } from "./logic/nights.js";
import { OwnBeds } from "./logic/own_beds.js";
import { listed, titleOf } from "./logic/words.js";
import { Link } from "./server/link.js";
import { Account } from "./views/account.js";
import { AlertList } from "./views/alert_list.js";
import { BedPage } from "./views/bed_page.js";
import { part } from "./views/dom.js";
import { ReportView } from "./views/report_view.js";
import { Sound } from "./views/sound.js";
import { Station } from "./views/station.js";
import { TopBar } from "./views/top_bar.js";

const NOBODY = "this screen is watching nobody";

const account = new Account();
const ownBeds = new OwnBeds(sessionStorage);
const sound = new Sound();
const topBar = new TopBar();
const alertList = new AlertList();
const sheet = new Sheet();
const station = new Station();
const bedPage = new BedPage(sheet);
const reportView = new ReportView();
let board = new Board();
/** @type {Link | undefined} */
let link;
/** @type {Parameters<Board["advance"]>[0]} Set from the end of a login until the next. */
let signedOut;

// Nothing of the patients stays. The alarm that takes their place is as urgent as theirs were.
function forgetWard() {
  const priority = loudestOf(board.alarms()) > 2 ? "ALERT_PRIORITY_HIGH" : "ALERT_PRIORITY_MEDIUM";
  signedOut = { title: "Signed out", detail: NOBODY, priority };
  board = new Board();
  ownBeds.choose([]);
  alertList.forget();
  station.forget();
  sheet.close();
}

function followWard() {
  account.maintain(link?.isInDoubt ?? false);
  if (account.mustSignIn) {
    // A screen that has never been signed in has nothing to lose, and so raises no alarm.
    if (board.daemons.length > 0) forgetWard();
    link?.close();
    link = undefined;
  } else if (account.hasAsked) {
    signedOut = undefined;
    link ??= new Link((message, sentAt) => board.apply(message, sentAt));
    link.maintain(account.confirmedAt);
  }
  board.advance(link?.isLost ? { title: "Ward server unreachable", detail: NOBODY } : signedOut);
}

function refresh() {
  followWard();
  const alarms = board.alarms();
  const bed = board.beds.get(location.hash.slice("#bed/".length));
  const own = ownBeds.select([...board.beds.values()], alarms, bed);
  sound.signal(loudestOf(own.alarms));
  const [first] = own.alarms;
  const calling = first?.isSounding && `(${own.alarms.length}) ${titleOf(first.open.alert)}`;
  document.title = listed(calling, board.title);
  topBar.show(board, own);
  alertList.show(own, alarms.length - own.alarms.length, board, account);
  sheet.show(account.isOperator);

  const report = account.hasAsked && !account.mustSignIn ? subjectIn(location.hash) : undefined;
  reportView.show(report, board.wallTime);
  station.element.hidden = bed !== undefined || report !== undefined || account.mustSignIn;
  bedPage.element.hidden = bed === undefined;
  bedPage.show(bed, alarms, board, account);
  if (!station.element.hidden) station.show(own.beds, alarms, board);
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
part("own-beds").onclick = () => sheet.open(() => ownBedsForm(ownBeds, [...board.beds.values()]));
for (const event of ["hashchange", "resize"]) addEventListener(event, refresh);
new Worker("ticker.js").onmessage = refresh;
setInterval(refresh, 1000); // in case the worker fails to load
refresh();
drawTraces();
