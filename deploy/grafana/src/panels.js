// The few kinds of panel that the dashboards are made of.
import * as common from "@grafana/grafana-foundation-sdk/common";
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import * as prometheus from "@grafana/grafana-foundation-sdk/prometheus";
import * as stat from "@grafana/grafana-foundation-sdk/stat";
import * as statetimeline from "@grafana/grafana-foundation-sdk/statetimeline";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";

/** @typedef {[expression: string, legend: string]} Query */
/** @typedef {Record<string, [text: string, color: string]>} States */

export const datasource = { type: "prometheus", uid: "${datasource}" };

/** @param {Query[]} queries */
function targets(queries) {
  return queries.map(([expression, legend], index) =>
    new prometheus.DataqueryBuilder().refId("ABCD"[index]).expr(expression).legendFormat(legend),
  );
}

function plainColor() {
  return new dashboard.ThresholdsConfigBuilder()
    .mode(dashboard.ThresholdsMode.Absolute)
    .steps([{ value: null, color: "text" }]);
}

/**
 * @param {States} states
 * @returns {dashboard.ValueMapping[]}
 */
export function named(states) {
  const entries = Object.entries(states).map(([value, [text, color]]) => [value, { text, color }]);
  return [{ type: dashboard.MappingType.ValueToText, options: Object.fromEntries(entries) }];
}

/**
 * A tile for each series. The query is an instant one, so a withdrawn value does not linger.
 * @param {string} title
 * @param {Query} query
 */
export function tiles(title, query) {
  return new stat.PanelBuilder()
    .title(title)
    .datasource(datasource)
    .targets(targets([query]).map((target) => target.instant()))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(["last"]))
    .textMode(common.BigValueTextMode.ValueAndName)
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.Value)
    .thresholds(plainColor())
    .decimals(0)
    .noValue("unknown")
    .height(4)
    .span(24);
}

/**
 * Lines with a gap wherever a value was unknown.
 * @param {string} title
 * @param {string} unit
 * @param {Query[]} queries
 */
export function lines(title, unit, ...queries) {
  return new timeseries.PanelBuilder()
    .title(title)
    .datasource(datasource)
    .targets(targets(queries).map((target) => target.range()))
    .unit(unit)
    .spanNulls(false)
    .legend(new common.VizLegendOptionsBuilder().showLegend(true))
    .height(8)
    .span(12);
}

/**
 * @param {string} title
 * @param {Query} query
 * @param {States} states
 */
export function timeline(title, query, states) {
  return new statetimeline.PanelBuilder()
    .title(title)
    .datasource(datasource)
    .targets(targets([query]).map((target) => target.range()))
    .mappings(named(states))
    .thresholds(plainColor())
    .spanNulls(false)
    .height(8)
    .span(24);
}
