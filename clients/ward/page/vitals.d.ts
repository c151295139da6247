// The ward server writes vitals.js from the table in pipeline/core/vital_table.h.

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

export const VITALS: VitalDefinition[];
