// A staged ward at its worst: ten alerts at once, long names, and every kind of tile.
import { ago, ok, stagedAlert, stagedBed } from "./staged_ward.js";

export const LONG_BED = "East wing, isolation room 3, by the window";
export const LONG_PATIENT = "Simulated patient with-a-double-barrelled name";

const missing = (status) => ({ status: `VITAL_STATUS_${status}` });
const neither = (status) => ({
  heart_rate_bpm: missing(status),
  respiration_rate_bpm: missing(status),
});
const ended = { state: "ALERT_STATE_LATCHED", detail: "no breath for 24 s" };

const BEDS = {
  1: {
    vitals: { spo2_percent: ok(84), heart_rate_bpm: ok(138), irregular_pulse: true },
    care: { changed_alerts: ["heart_rate"] },
  },
  2: {
    vitals: { respiration_rate_bpm: missing("APNEA"), breathing: { apnea: true, pause_s: 27 } },
  },
  3: {
    display_name: LONG_BED,
    care: { stay: { ...stagedBed(3).care.stay, name: LONG_PATIENT } },
  },
  4: { vitals: { occupancy: "OCCUPANCY_VACANT", ...neither("NOBODY_THERE") } },
  6: { vitals: { occupancy: "OCCUPANCY_UNKNOWN", ...neither("SENSOR_OFFLINE") } },
  8: { vitals: { heart_rate_bpm: missing("NOT_MEASURED"), others_in_view: 1 } },
  10: {
    vitals: { standby: { actor: "Kim", reason: "Washing", remaining: "754s" } },
    care: { profile: "PROFILE_CHILD" },
  },
  11: { care: { changed_alerts: ["apnea", "spo2"], alerts_off: ["apnea"] } },
  12: { link: "unwatched", care: { stay: undefined } },
  17: {
    vitals: { occupancy: "OCCUPANCY_VACANT", ...neither("NOBODY_THERE") },
    care: { stay: undefined },
  },
  23: { vitals: { spo2_percent: missing("PROBE_OFF") } },
};

const ALERTS = [
  [5, "Apnea", "high", ended],
  [7, "Apnea", "high", ended],
  [1, "Oxygen saturation low", "medium", { detail: "84 %, below 88; lowest 82" }],
  [1, "Heart rate high", "medium", { acknowledgement: { actor: "Kim", time: ago(5) } }],
  [4, "Bed exit", "medium", { detail: "someone was seen to leave" }],
  [6, "Sensor offline", "medium", { sensor_id: "radar-6", detail: "no frames for 5 s" }],
  [3, "Breathing rate high", "medium", { detail: "28 a minute, above 25; highest 29" }],
  [8, "Due for a turn", "low", { pause: { actor: "Lee", end_time: ago(-900) } }],
  [9, "Slowly worsening", "low", { detail: "heart rate up from 72 to 91" }],
  [2, "Apnea", "high", { detail: "no breath for 27 s, by radar-2" }],
];

/** An hour of one bed: five apneas close together, and later eight minutes out of bed. */
function stagePast(ward) {
  const episode = (kind, startS, lengthS) => ({
    kind: `EPISODE_KIND_${kind}`,
    start_time: ago(startS),
    end_time: ago(startS - lengthS),
  });
  const episodes = [12, 31, 18, 24, 15].map((length, at) =>
    episode("APNEA", 3000 - 70 * at, length),
  );
  episodes.push(episode("OUT_OF_BED", 1500, 480), episode("STANDBY", 600, 300));
  const summary = (mean) => ({ mean, min: mean - 2, max: mean + 2 });
  const points = Array.from({ length: 360 }, (_, index) => ({
    start_time: ago(3600 - 10 * index),
    ...(index >= 210 && index < 258
      ? { vacant_ratio: 1 }
      : {
          occupied_ratio: 1,
          heart_rate_bpm: summary(72 + 8 * Math.sin(index / 30)),
          respiration_rate_bpm: summary(15),
        }),
  }));
  const past = Array.from({ length: 1250 }, (_, index) =>
    stagedAlert(2000 - index, 1, "Sensor offline", "medium", {
      sensor_id: "radar-1",
      detail: `outage number ${1250 - index}`,
      raise_time: ago(60 * index + 60),
      end_time: ago(60 * index + 45),
    }),
  );
  Object.assign(ward.routes, {
    episodes: () => ({ episodes }),
    trends: () => ({ points, step: "10s" }),
    stays: () => ({ stays: [ward.beds[0].care.stay] }),
    alerts({ page_size, page_token = "0" }) {
      const end = Number(page_token) + Number(page_size);
      return { alerts: past.slice(page_token, end), next_page_token: past[end] ? `${end}` : "" };
    },
  });
}

export function stageHardNight(ward, count) {
  ward.beds = Array.from({ length: count }, (_, index) => stagedBed(index + 1, BEDS[index + 1]));
  ward.alerts = ALERTS.map(([bed, ...rest], index) =>
    stagedAlert(index + 1, Math.min(bed, count), ...rest),
  );
  ward.acknowledged = [];
  stagePast(ward);
}
