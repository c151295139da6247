#include <fmt/core.h>

#include "tests/deploy/webhook.h"
#include "tests/e2e/ward.h"

namespace vitals::test {
namespace {

using testing::HasSubstr;
using Replacements = std::vector<std::pair<std::string, std::string>>;

std::string replaced(std::string text, const Replacements& replacements) {
  for (const auto& [from, to] : replacements) {
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

// Each panel's and each variable's query, as Grafana would send it.
std::vector<std::string> queries_of(const std::filesystem::path& dashboard) {
  const Outcome found = run("/usr/bin/jq", {"--raw-output", R"jq(
      .panels[].targets[].expr,
      (.templating.list[] | select(.type == "query") | .query
       | capture("^label_values\\((?<metric>.+), (?<label>.+)\\)$")
       | "\(.metric){\(.label)!=\"\"}"))jq",
                                            dashboard});
  EXPECT_EQ(found.status, 0) << found.errors;
  std::istringstream lines(replaced(
      found.output, {{"$bed", "still"}, {"$sensor", "(a|b)"}, {"$__rate_interval", "1m"}}));
  std::vector<std::string> queries;
  for (std::string line; std::getline(lines, line);) queries.push_back(line);
  return queries;
}

class Monitoring : public Ward {
 protected:
  // The shipped files, with only their addresses changed.
  void start_monitoring() {
    const auto adapt = [&](const std::string& name, const Replacements& addresses) {
      const std::string text = read_file(source_path("deploy/prometheus/" + name));
      return folder.write(name, replaced(text, addresses)).string();
    };
    const std::string any_port = "--web.listen-address=127.0.0.1:0";
    const std::string listening = R"(msg="Listening on" address=)";
    alertmanager.emplace(
        "/usr/bin/prometheus-alertmanager",
        std::vector<std::string>{
            "--config.file=" + adapt("alertmanager.yml", {{"127.0.0.1:5001", webhook.address()}}),
            "--storage.path=" + (folder.path() / "silences").string(),
            "--cluster.listen-address=", any_port});
    alertmanager_address = logged_address(*alertmanager, listening);
    adapt("rules.yml", {});
    prometheus.emplace(
        "/usr/bin/prometheus",
        std::vector<std::string>{
            "--config.file=" + adapt("prometheus.yml", {{"127.0.0.1:9093", alertmanager_address},
                                                        {"127.0.0.1:9470", metrics_address}}),
            "--storage.tsdb.path=" + (folder.path() / "series").string(), any_port});
    prometheus_address = logged_address(*prometheus, listening);
  }

  bool returns_data(const std::string& query) const {
    const auto now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
    return curl({"http://" + prometheus_address + "/api/v1/query_range", "--data-urlencode",
                 "query=" + query, "--data", fmt::format("start={}&end={}&step=1", now - 300, now)})
               .find(R"("values":[[)") != std::string::npos;
  }

  bool receives(const std::vector<std::string>& parts) const {
    return eventually([&] { return !webhook.find(parts).empty(); });
  }

  Webhook webhook;
  std::optional<Program> alertmanager;
  std::optional<Program> prometheus;
  std::string alertmanager_address;
  std::string prometheus_address;
};

TEST(PrometheusFiles, PassPromtool) {
  for (const Outcome& outcome :
       {run("/usr/bin/promtool",
            {"check", "config", source_path("deploy/prometheus/prometheus.yml")}),
        run("/usr/bin/promtool", {"test", "rules", source_path("deploy/prometheus/rules_test.yml"),
                                  source_path("deploy/prometheus/rules_slow_test.yml")})}) {
    EXPECT_EQ(outcome.status, 0) << outcome.output << outcome.errors;
  }
}

TEST_F(Monitoring, CarriesAnApneaToTheWebhookAndFillsEveryDashboard) {
  start_daemon(R"(sensors:
    - {id: a, bed: still, scene: {speed: 4, events: [{type: apnea, start_s: 100}]}}
    - {id: finger, bed: still, scene: {kind: ppg, speed: 4, events: [{type: apnea, start_s: 100}]}}
    - {id: b, bed: calm, scene: {speed: 4}})");
  start_monitoring();
  ASSERT_TRUE(receives({R"("status":"firing")", "VitalsApnea", "Apnea in still (simulation)"}));
  EXPECT_EQ(webhook.find({"calm"}), "");

  const Outcome lint = run(
      "/bin/sh", {"-c", R"(promtool check metrics <"$0")", folder.write("metrics.txt", metrics())});
  EXPECT_EQ(lint.status, 0);
  EXPECT_EQ(lint.output + lint.errors, "");

  ASSERT_FALSE(returns_data("vitals_no_such_metric"));
  for (const std::string name : {"ward", "bed", "sensors"}) {
    const auto queries = queries_of(source_path("deploy/grafana/dashboards/" + name + ".json"));
    EXPECT_GT(queries.size(), 5);
    for (const std::string& query : queries) {
      // This daemon has none. The test of the rooms tries that query.
      if (query.find("certificate") != std::string::npos) continue;
      ASSERT_TRUE(eventually([&] { return returns_data(query); })) << query;
    }
  }

  client->acknowledge(alert(v1::ALERT_TYPE_APNEA).id(), "night shift");
  EXPECT_TRUE(eventually([&] {
    return curl({"http://" + alertmanager_address + "/api/v2/alerts?active=false"})
               .find("VitalsApnea") != std::string::npos;
  })) << "an acknowledged alert is inhibited";

  v1::RaiseTestAlarmRequest test;
  test.set_bed_id("calm");
  test.set_actor("night shift");
  EXPECT_TRUE(client->call<v1::Alert>(test).test());
  EXPECT_TRUE(receives({"VitalsTestAlarm", "TEST of the alarms of calm", "critical"}));

  daemon.reset();
  ASSERT_TRUE(receives({R"("status":"firing")", "VitalsDaemonDown"}));
  EXPECT_THAT(curl({"http://" + prometheus_address + "/api/v1/alerts"}), HasSubstr("VitalsApnea"));
  EXPECT_EQ(webhook.find({R"("status":"resolved")", "VitalsApnea"}), "");
}

}  // namespace
}  // namespace vitals::test
