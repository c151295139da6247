// The ward server writes vitals.js from pipeline/core/vital_table.h and
// pipeline/beds/alert_table.h.

export interface VitalDefinition {
  /** The key of its limits. */
  name: string;
  /** Names its colour, and its waveform if it has one. */
  key: string;
  /** Its field in a bed's vitals and in a trend point. */
  field: VitalField;
  /** Ends the names of its limits. */
  unit: string;
  symbol: string;
  title: string;
  label: string;
  decimals: number;
  /** Otherwise it is shown only where there is a value. */
  isAlwaysShown: boolean;
  /** What a chart spans at least. */
  usual: [number, number];
  /** No value is greater, so a limit here is none. */
  greatest: number;
}

export interface SettingDefinition {
  /** Its field in the alert settings. For a vital it is that vital's name. */
  key: string;
  title: string;
  /** Otherwise it is about the equipment, and only an admin may change it. */
  isAboutPatient: boolean;
  /** The least and the greatest delay. */
  delaysS: [number, number];
  mayHaveHours: boolean;
}

export const VITALS: VitalDefinition[];
export const SETTINGS: SettingDefinition[];
