// A ward server that says what a test tells it to, for scenes that take real daemons too long to
// reach. The page itself comes from the real one.
import { once } from "node:events";
import http from "node:http";
import { WebSocketServer } from "ws";
import { Site } from "./programs.js";

const DAEMON = "ward";
const LIMITS = {
  heart_rate: { enabled: true, low_bpm: 40, high_bpm: 130 },
  respiration_rate: { enabled: true, low_bpm: 8, high_bpm: 25 },
  spo2: { enabled: true, low_percent: 88, high_percent: 100 },
};

export const ago = (seconds) => new Date(Date.now() - 1000 * seconds).toISOString();
export const ok = (value) => ({ value, status: "VITAL_STATUS_OK" });

export function stagedBed(number, { vitals, care, ...others } = {}) {
  const id = `bed-${number}`;
  const places = [{ bed_id: id, start_time: ago(86_400) }];
  const stay = { id: `stay-${number}`, name: `Simulated patient ${number}`, places };
  return {
    daemon: DAEMON,
    id,
    display_name: `Room ${number}`,
    link: "live",
    care: { stay, limits: LIMITS, etag: "1", ...care },
    vitals: {
      provenance: "PROVENANCE_SIMULATION",
      occupancy: "OCCUPANCY_OCCUPIED",
      heart_rate_bpm: ok(58 + ((number * 13) % 55)),
      respiration_rate_bpm: ok(11 + ((number * 5) % 9)),
      ...vitals,
    },
    ...others,
  };
}

export const stagedAlert = (id, bed, title, priority, others) => ({
  id: `${id}`,
  bed_id: `bed-${bed}`,
  title,
  priority: `ALERT_PRIORITY_${priority.toUpperCase()}`,
  category: "ALERT_CATEGORY_PHYSIOLOGICAL",
  state: "ALERT_STATE_ACTIVE",
  provenance: "PROVENANCE_SIMULATION",
  raise_time: ago(60 - id),
  occurrence_count: 1,
  ...others,
});

/** A fifth of a second of it. */
function waveOf({ value } = {}) {
  const phaseAt = (index) => (2 * Math.PI * value * (Date.now() + 50 * index)) / 60_000;
  return value && { rate_hz: 20, samples: [0, 1, 2, 3].map((at) => Math.sin(phaseAt(at))) };
}

export class StagedWard {
  beds = [];
  alerts = [];
  /** The alerts that were acknowledged, by id. */
  acknowledged = [];
  /** By name. Each takes the query and the body, and gives the reply. */
  routes = {
    session: () => ({ role: "ROLE_OPERATOR" }),
    bed: () => ({ bed: { longest_standby: "14400s" } }),
    stays: () => ({}),
    trends: () => ({ step: "10s" }),
    episodes: () => ({}),
    alerts: () => ({}),
    acknowledge: (_, { id }) => {
      this.acknowledged.push(id);
      this.alerts = this.alerts.filter((alert) => alert.id !== id);
      return {};
    },
  };
  #server = http.createServer((request, response) => this.#answer(request, response));
  #sockets = new WebSocketServer({ server: this.#server });
  #timer = setInterval(() => this.#broadcast(), 200);

  #site = new Site();

  async start() {
    const daemon = await this.#site.daemon("idle", {});
    this.pageUrl = (await this.#site.ward(["--daemon", daemon.address])).url;
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
  }

  async close() {
    clearInterval(this.#timer);
    for (const socket of this.#sockets.clients) socket.terminate();
    this.#server.close();
    this.#server.closeAllConnections();
    await this.#site.close();
  }

  async #answer(request, response) {
    const { pathname, searchParams } = new URL(request.url, this.url);
    const route = this.routes[pathname.slice("/api/".length)];
    if (!pathname.startsWith("/api/") || !route) {
      return http.get(this.pageUrl + pathname, (real) => {
        real.pipe(response.writeHead(real.statusCode, real.headers));
      });
    }
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString() || "{}");
    response.end(JSON.stringify(route(Object.fromEntries(searchParams), body)));
  }

  #broadcast() {
    const withWaves = ({ vitals, ...bed }) => {
      const [heart, breath] = [vitals.heart_rate_bpm, vitals.respiration_rate_bpm].map(waveOf);
      return { ...bed, vitals: { ...vitals, waveforms: { heart, breath } } };
    };
    const board = JSON.stringify({
      snapshot: true,
      time: ago(0),
      clock_ms: performance.now(),
      daemons: [{ name: DAEMON, link: "live" }],
      beds: this.beds.map(withWaves),
      alerts: this.alerts.map((alert) => ({ daemon: DAEMON, alert })),
    });
    for (const socket of this.#sockets.clients) socket.send(board);
  }
}
