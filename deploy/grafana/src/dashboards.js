import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";

import { datasource, lines, named, tiles, timeline } from "./panels.js";

/** @typedef {import("./panels.js").States} States */

/** @type {States} */
const occupancyStates = {
  "-1": ["unknown", "orange"],
  0: ["vacant", "blue"],
  1: ["occupied", "green"],
  2: ["APNEA", "red"],
};
/** @type {States} */
const upStates = { 0: ["DOWN", "red"], 1: ["up", "green"] };
/** @type {States} */
const alertStates = {
  0: ["open", "red"],
  1: ["low", "light-blue"],
  2: ["medium", "yellow"],
  3: ["HIGH", "red"],
  10: ["silenced", "orange"],
  11: ["low, silenced", "dark-blue"],
  12: ["medium, silenced", "dark-yellow"],
  13: ["HIGH, silenced", "dark-red"],
};

// Every legend says whether the data is a device's, replayed or simulated.
const byBed = "{{bed}} ({{provenance}})";
const bySensor = "{{sensor}} ({{provenance}})";
const perMinute = "suffix: /min";

/** @param {string} beds a label selector */
const occupancy = (beds) =>
  `2 * (vitals_apnea_duration_seconds${beds} > bool 0) > 0 or vitals_bed_occupied${beds} ` +
  `or vitals_bed_occupancy_known${beds} - 1`;

/**
 * The priority, or 0 from version 0.1.0, which exports none; and 10 more while it is silenced.
 * @param {string} beds
 */
const openAlerts = (beds) =>
  `(vitals_alert_priority${beds} > 0 or 0 * (vitals_alert_active${beds} == 1)) ` +
  `+ 10 * vitals_alert_silenced${beds}`;

/**
 * A bed without a rate keeps its tile.
 * @param {string} title
 * @param {string} metric
 * @param {string} beds
 */
const rateTiles = (title, metric, beds) =>
  tiles(title, [`${metric}${beds} or 0 * vitals_bed_occupancy_known${beds} - 1`, byBed]).mappings(
    named({ "-1": ["none", "gray"] }),
  );

/** @param {string} beds */
const alertTiles = (beds) =>
  tiles("Open alerts", [openAlerts(beds), `{{type}} ${byBed}`])
    .mappings(named(alertStates))
    .noValue("none reported");

/** @param {string} beds */
const standbyTimeline = (beds) =>
  timeline("Standby", [`vitals_bed_standby${beds}`, byBed], {
    0: ["alerts on", "green"],
    1: ["STANDBY: no alerts", "orange"],
  });

const daemonTiles = () =>
  tiles("Daemons", ['vitals:daemon_up or up{job=~"vitalsd.*"}', "{{instance}}"]).mappings(
    named(upStates),
  );

const certificateTiles = () =>
  tiles("Days until a certificate expires", [
    "floor((vitals_certificate_expiry_timestamp_seconds - time()) / 86400)",
    "{{setting}} of {{instance}}",
  ])
    .thresholds(
      new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps([
        { value: null, color: "red" },
        { value: 7, color: "yellow" },
        { value: 30, color: "text" },
      ]),
    )
    .noValue("no certificates");

/**
 * @param {string} uid
 * @param {string} title
 */
function page(uid, title) {
  const source = new dashboard.DatasourceVariableBuilder("datasource").type("prometheus");
  const siblings = new dashboard.DashboardLinkBuilder("Vitals")
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags(["vitalsd"]);
  return new dashboard.DashboardBuilder(title)
    .uid(uid)
    .tags(["vitalsd"])
    .refresh("5s")
    .time({ from: "now-30m", to: "now" })
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .link(siblings)
    .withVariable(source.label("Data source"));
}

/**
 * @param {string} label
 * @param {string} metric
 */
function choiceOf(label, metric) {
  return new dashboard.QueryVariableBuilder(label)
    .datasource(datasource)
    .query(`label_values(${metric}, ${label})`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.NaturalAsc);
}

function ward() {
  const toBed = new dashboard.DashboardLinkBuilder("This bed").url(
    "/d/vitals-bed?var-bed=${__field.labels.bed}",
  );
  return page("vitals-ward", "Ward overview")
    .withPanel(alertTiles("").span(18))
    .withPanel(daemonTiles().span(6))
    .withPanel(
      tiles("Beds", [occupancy(""), byBed])
        .mappings(named(occupancyStates))
        .dataLinks([toBed]),
    )
    .withPanel(rateTiles("Heart rate, a minute", "vitals_heart_rate_bpm", ""))
    .withPanel(rateTiles("Breathing rate, a minute", "vitals_respiration_rate_bpm", ""))
    .withPanel(tiles("Apneas in the last hour", ["vitals_apnea_events_per_hour", byBed]))
    .withPanel(timeline("Occupancy", [occupancy(""), byBed], occupancyStates))
    .withPanel(timeline("Alerts", [openAlerts(""), `{{type}} ${byBed}`], alertStates))
    .withPanel(standbyTimeline(""))
    .withPanel(certificateTiles());
}

function bed() {
  const one = '{bed="$bed"}';
  return page("vitals-bed", "One bed")
    .withVariable(choiceOf("bed", "vitals_alert_active"))
    .withPanel(
      tiles("State", [occupancy(one), byBed])
        .mappings(named(occupancyStates))
        .span(6),
    )
    .withPanel(rateTiles("Heart rate, a minute", "vitals_heart_rate_bpm", one).span(5))
    .withPanel(rateTiles("Breathing rate, a minute", "vitals_respiration_rate_bpm", one).span(5))
    .withPanel(alertTiles(one).span(8))
    .withPanel(lines("Heart rate", perMinute, [`vitals_heart_rate_bpm${one}`, byBed]))
    .withPanel(lines("Breathing rate", perMinute, [`vitals_respiration_rate_bpm${one}`, byBed]))
    .withPanel(lines("Oxygen saturation", "percent", [`vitals_spo2_percent${one}`, byBed]))
    .withPanel(lines("Length of apnea", "s", [`vitals_apnea_duration_seconds${one}`, byBed]))
    .withPanel(
      lines(
        "Confidence and motion",
        "percentunit",
        [`vitals_confidence_ratio${one}`, "confidence in {{vital}} ({{provenance}})"],
        [`vitals_motion_ratio${one}`, "motion ({{provenance}})"],
      ),
    )
    .withPanel(timeline("Occupancy", [occupancy(one), byBed], occupancyStates).height(4))
    .withPanel(standbyTimeline(one).height(4))
    .withPanel(timeline("Alerts", [openAlerts(one), "{{type}} ({{provenance}})"], alertStates))
    .withPanel(
      timeline("Signal", [`vitals_status_info${one}`, "{{vital}}: {{status}} ({{provenance}})"], {
        1: [" ", "blue"],
      }),
    );
}

function sensors() {
  const some = '{sensor=~"$sensor"}';
  /** @param {string} counter */
  const rate = (counter) => `rate(${counter}${some}[$__rate_interval])`;
  return page("vitals-sensors", "Sensor health")
    .withVariable(choiceOf("sensor", "vitals_sensor_up").multi(true).includeAll(true))
    .withPanel(
      tiles("Sensors", [`vitals_sensor_up${some}`, bySensor])
        .mappings(named(upStates))
        .span(18),
    )
    .withPanel(daemonTiles().span(6))
    .withPanel(timeline("Up", [`vitals_sensor_up${some}`, bySensor], upStates))
    .withPanel(lines("Frames", "suffix: /s", [rate("vitals_sensor_frames_total"), bySensor]))
    .withPanel(
      lines("Frames lost", "suffix: /s", [rate("vitals_sensor_frames_lost_total"), bySensor]),
    )
    .withPanel(
      lines(
        "Occupancy score and threshold",
        "dB",
        [`vitals_sensor_presence_score_db${some}`, bySensor],
        [`vitals_sensor_presence_threshold_db${some}`, `threshold of ${bySensor}`],
      ),
    )
    .withPanel(lines("Distance", "lengthm", [`vitals_sensor_distance_meters${some}`, bySensor]))
    .withPanel(
      lines("Share of a core, by stage", "percentunit", [
        `sum by (stage) (${rate("vitals_stage_seconds_total")})`,
        "{{stage}}",
      ]),
    )
    .withPanel(
      lines("Outages in the last hour", "none", [
        `increase(vitals_sensor_outages_total${some}[1h])`,
        bySensor,
      ]),
    );
}

export const dashboards = { ward, bed, sensors };
