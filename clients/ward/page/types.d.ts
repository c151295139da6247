// What the page reads of api.proto and vitals.v1. A WebSocket leaves out a field that is zero or
// empty, and a 64-bit number is a string.

interface Vital {
  value?: number;
  status?: string;
}

interface Waveform {
  rate_hz?: number;
  samples?: number[];
}

/** Stands for the fields that vitals.js names, such as "heart_rate_bpm". */
type VitalField = `${string}_${"unit"}`;

interface BedVitals {
  [field: VitalField]: Vital | undefined;
  provenance?: string;
  occupancy?: string;
  last_known_occupancy?: string;
  phase?: string;
  others_in_view?: number;
  irregular_pulse?: boolean;
  breathing?: { apnea?: boolean; pause_s?: number; paradoxical?: boolean };
  waveforms?: { breath?: Waveform; heart?: Waveform };
}

interface BedMessage {
  daemon: string;
  id: string;
  display_name?: string;
  link: "live" | "stale" | "unreachable";
  age_ms?: number;
  vitals: BedVitals;
}

interface Daemon {
  name: string;
  link: "connecting" | "live" | "unreachable";
  never_reached?: boolean;
}

interface Alert {
  id?: string;
  priority: string;
  state: string;
  bed_id?: string;
  sensor_id?: string;
  provenance?: string;
  title: string;
  detail?: string;
  raise_time: string;
  end_time?: string;
  occurrence_count?: number;
  acknowledgement?: { actor: string; time: string };
  earlier_acknowledgements?: { actor: string; time: string }[];
  pause?: { actor: string; end_time: string };
}

interface OpenAlert {
  daemon: string;
  outage?: boolean;
  alert: Alert;
}

interface BoardMessage {
  snapshot?: boolean;
  time: string;
  clock_ms?: number;
  title?: string;
  daemons?: Daemon[];
  beds?: BedMessage[];
  alerts?: OpenAlert[];
}

interface Session {
  name?: string;
  role: string;
}

interface Sensor {
  id: string;
  kind: string;
  state: string;
  provenance?: string;
  problem?: string;
  description?: string;
  counters?: { frames?: string; frames_lost?: string; outages?: string };
  vitals?: { distance_m?: Vital; presence?: { score_db?: number; threshold_db?: number } };
}

interface LimitRule {
  enabled?: boolean;
  [limit: `${"low" | "high"}_${string}`]: number | undefined;
}

type Limits = Record<string, LimitRule | undefined>;

interface BedDetail {
  limits?: Limits;
  sensors?: Sensor[];
  alerts?: Alert[];
}

interface TrendPoint {
  start_time: string;
  [field: VitalField]: { mean: number; min: number; max: number } | undefined;
  occupied_ratio?: number;
  vacant_ratio?: number;
  apnea_ratio?: number;
  past_range?: Record<string, { below_ratio?: number; above_ratio?: number } | undefined>;
}

interface Trends {
  points?: TrendPoint[];
  step: string;
}

interface RangeRows {
  frames?: { format?: { range?: { start_m?: number; step_m?: number } }; values?: number[] }[];
  zone?: { near_m?: number; far_m?: number };
  problem?: string;
}
