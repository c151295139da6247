#include "server/config/configurator.h"

#include <algorithm>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/schema/yaml_file.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "server/config/allow_list.h"
#include "server/core/clock.h"
#include "server/sinks/sink_type.h"

namespace vitals {
namespace {

constexpr int most_changes = 1000;
constexpr size_t largest_log_bytes = 8 << 20;
constexpr size_t longest_log_line = 2000;
constexpr auto by_the_file = "the file";

// What was there first comes first, so that a clash is blamed on what is new.
template <class Map, class List>
void list_in_order(const Map& wanted, const Map& running, List& list) {
  ById<const typename Map::mapped_type*> sorted;
  for (const auto& [id, entry] : wanted) sorted[id] = &entry;
  list.Clear();
  for (const bool unchanged : {true, false}) {
    for (const auto& [id, entry] : sorted) {
      if ((running.contains(id) && same(running.at(id), *entry)) == unchanged) *list.Add() = *entry;
    }
  }
}

// Turns a place in `config`, such as "sensors[2].zone", into one in the caller's request.
Error in_callers_terms(const Error& error, const v1::DaemonConfig& config,
                       const Proposal& proposal) {
  const std::string& field = error.field();
  const size_t open = field.find('[');
  if (open == std::string::npos) return error;
  const int index = std::stoi(field.substr(open + 1));
  const std::string key = field.starts_with("sensors") ? "sensor/" + config.sensors(index).id()
                                                       : "bed/" + config.beds(index).id();
  const std::string rest = field.substr(field.find(']') + 1);
  const auto place = proposal.fields.find(key);
  // A file that cannot be read is a mistake in the request, not a fault of the daemon.
  const bool is_refusal = error.kind() == Error::Kind::permission_denied;
  return {is_refusal ? error.kind() : Error::Kind::invalid_argument,
          fmt::format("{}{}{}: {}", printable(key), rest.empty() ? "" : ", ",
                      printable(rest.substr(rest.empty() ? 0 : 1), longest_log_line), error.what()),
          place == proposal.fields.end() ? "" : place->second + rest};
}

void stamp_etags(const v1::StoredConfig& stored, Plan& plan) {
  const auto etag = [&](const std::string& key) {
    return fmt::format("\"{}\"", stored.revisions().contains(key) ? stored.revisions().at(key) : 0);
  };
  for (auto& [id, bed] : plan.unwatched_beds) bed.etag = etag("bed/" + id);
  for (auto& [id, bed] : plan.beds) {
    bed.etag = etag("bed/" + id);
    for (SensorPlan& sensor : bed.sensors) sensor.etag = etag("sensor/" + sensor.config.id());
  }
}

void log(const v1::Change& change) {
  const auto log_edit = [&](std::string_view what, const auto& edit) {
    std::vector<std::string> lines = differences(edit.before(), edit.after());
    for (std::string& line : lines) {
      if (line.starts_with("display_name")) line = "display_name";  // it may name a patient
    }
    spdlog::info("change {} ({}) by {}: {} {}: {}", change.id(), change.action(), change.actor(),
                 what, edit.id(),
                 printable(fmt::format("{}", fmt::join(lines, "; ")), longest_log_line));
  };
  for (const auto& edit : change.sensors()) log_edit("sensor", edit);
  for (const auto& edit : change.beds()) log_edit("bed", edit);
}

// An edit of the file replaces a whole entry, and its author may not know of a zone set by a
// survey.
void warn_of_replaced_settings(const v1::StoredConfig& before, const Settings& merged) {
  const v1::Change by_callers = change_between(before.file(), before.running());
  const v1::Change by_file = change_between(before.running(), merged);
  const auto warn = [](std::string_view what, const auto& earlier, const auto& later) {
    for (const auto& edit : later) {
      if (std::ranges::none_of(earlier, [&](const auto& old) { return old.id() == edit.id(); })) {
        continue;
      }
      spdlog::warn(
          "the file's entry for {} {} has replaced what was set over the API; `vitalsctl changes` "
          "shows the difference, and `vitalsctl rollback` undoes it",
          what, edit.id());
    }
  };
  warn("sensor", by_callers.sensors(), by_file.sensors());
  warn("bed", by_callers.beds(), by_file.beds());
}

void check_reloadable(const v1::DaemonConfig& running, const v1::DaemonConfig& next) {
  const auto require = [](bool is_same, std::string_view key) {
    if (is_same) return;
    throw Error(Error::Kind::failed_precondition,
                fmt::format("'{}' has changed, which takes a restart", key));
  };
  require(same(running.grpc(), next.grpc()), "grpc");
  require(same(running.history(), next.history()), "history");
  require(same(running.evidence(), next.evidence()), "evidence");
  for (const SinkType& sink : sink_types()) require(same_field(running, next, sink.key), sink.key);
  require(running.state_dir() == next.state_dir(), "state_dir");
}

}  // namespace

Configurator::Configurator(const Plan& file, Enact enact, StayProfiles profiles)
    : file_(file.given),
      saved_(file.state_dir),
      enact_(std::move(enact)),
      stored_(saved_.load()),
      stay_profiles_(std::move(profiles)) {
  Proposal proposal{merged_with(file_), by_the_file, "start"};
  const Settings wanted = proposal.settings;
  warn_of_replaced_settings(stored_, wanted);
  drop_unusable(proposal.settings);
  Plan plan;
  try {
    plan = plan_of(file_, proposal, file);
  } catch (const Error& error) {
    spdlog::error("the changes made over the API clash with the file, and are undone: {}",
                  error.what());
    proposal.settings = settings_of(file_);
    plan = file;
    plan.tune_to(stay_profiles_);
  }
  if (!is_empty(change_between(wanted, proposal.settings))) saved_.mark_undone();
  v1::Change change;
  stored_ = successor(file_, proposal, change);
  stamp_etags(stored_, plan);
  plan_.set(std::move(plan));
  if (change.id() > 1) log(without_secrets(change));
  try {
    saved_.save(stored_);
  } catch (const Error& error) {
    spdlog::warn("{}", error.what());  // a failed disk is no reason to leave the beds unwatched
  }
}

void Configurator::keep_saved() {
  try {
    if (saved_.needs_saving()) saved_.save(stored_);
  } catch (const Error& error) {
    spdlog::debug("{}", error.what());  // the store raises the alert for a failed disk
  }
}

Configurator::Outcome Configurator::propose(const Proposal& proposal) {
  return carry_out(file_, proposal, *plan());
}

void Configurator::reload(const Plan& file) {
  check_reloadable(file_, file.given);
  const v1::StoredConfig before = stored_;
  carry_out(file.given, {merged_with(file.given), by_the_file, "reload"}, *plan());
  warn_of_replaced_settings(before, stored_.running());
  file_ = file.given;
}

void Configurator::tune_to(const StayProfiles& profiles) {
  if (profiles == stay_profiles_) return;
  Plan next = *plan();
  if (next.tune_to(profiles)) {
    enact_(*plan(), next, [] {});
    plan_.set(std::move(next));
  }
  stay_profiles_ = profiles;
}

Settings Configurator::merged_with(const v1::DaemonConfig& file) const {
  const Settings listed = settings_of(file);
  Settings merged = stored_.running();
  apply(change_between(stored_.file(), listed), merged);
  // The file's settings for a bed that was deleted come back with the bed.
  for (const auto& [id, sensor] : merged.sensors()) {
    const auto watches = [&bed = sensor.bed()](const auto& old) { return old.second.bed() == bed; };
    if (listed.beds().contains(sensor.bed()) && !merged.beds().contains(sensor.bed()) &&
        std::none_of(settings().sensors().begin(), settings().sensors().end(), watches)) {
      (*merged.mutable_beds())[sensor.bed()] = listed.beds().at(sensor.bed());
    }
  }
  return merged;
}

// One stored change that no longer holds must not keep the daemon from starting.
void Configurator::drop_unusable(Settings& settings) const {
  const AllowList allow_list(file_);
  const v1::Change back_to_file = change_between(settings, settings_of(file_));
  for (const v1::Change::SensorEdit& edit : back_to_file.sensors()) {
    if (!edit.has_before()) continue;
    try {
      allow_list.check(edit.before());
      plan_sensor(edit.before());
    } catch (const Error& error) {
      spdlog::error("the changes made to sensor {} over the API are undone: {}: {}", edit.id(),
                    error.field(), error.what());
      v1::Change undo;
      *undo.add_sensors() = edit;
      apply(undo, settings);
    }
  }
}

Plan Configurator::plan_of(const v1::DaemonConfig& file, const Proposal& proposal,
                           const Plan& earlier) const {
  v1::DaemonConfig config = file;
  list_in_order(proposal.settings.sensors(), settings().sensors(), *config.mutable_sensors());
  list_in_order(proposal.settings.beds(), settings().beds(), *config.mutable_beds());
  try {
    // This comes first, because checking a source may open it.
    const AllowList allow_list(file);
    for (int i = 0; i < config.sensors_size(); ++i) {
      const v1::SensorConfig& sensor = config.sensors(i);
      const auto old = settings().sensors().find(sensor.id());
      const bool is_running = old != settings().sensors().end() && same(old->second, sensor);
      if (is_running && &file == &file_) continue;
      within_field(fmt::format("sensors[{}]", i), [&] { allow_list.check(sensor); });
    }
    std::set<std::string> known_beds = proposal.listed_beds;
    for (const auto& [id, bed] : proposal.settings.beds()) {
      if (!proposal.fields.contains("bed/" + id)) known_beds.insert(id);
    }
    Plan plan = make_plan(config, earlier, known_beds);
    plan.tune_to(stay_profiles_);
    for (auto& [id, bed] : plan.beds) {
      std::ranges::sort(bed.sensors, CountingOrder(),
                        [](const SensorPlan& sensor) { return sensor.config.id(); });
    }
    return plan;
  } catch (const Error& error) {
    throw in_callers_terms(error, config, proposal);
  }
}

v1::StoredConfig Configurator::successor(const v1::DaemonConfig& file, const Proposal& proposal,
                                         v1::Change& change) const {
  v1::StoredConfig next = stored_;
  *next.mutable_file() = settings_of(file);
  *next.mutable_running() = proposal.settings;
  change = change_between(settings(), proposal.settings);
  if (is_empty(change)) return next;
  change.set_actor(proposal.actor);
  change.set_action(proposal.action);
  if (proposal.validate_only) return stored_;

  change.set_id(changes().empty() ? 1 : changes().rbegin()->id() + 1);
  *change.mutable_time() = to_message(read_clocks().wall);
  auto& revisions = *next.mutable_revisions();
  for (const auto& edit : change.sensors()) {
    revisions["sensor/" + edit.id()] = change.id();
    if (!edit.has_after()) revisions.erase("sensor/" + edit.id());
  }
  for (const auto& edit : change.beds()) revisions["bed/" + edit.id()] = change.id();

  auto& kept = *next.mutable_changes();
  *kept.Add() = change;
  int first = kept.size() - 1;
  for (size_t bytes = 0; first > 0 && kept.size() - first < most_changes; --first) {
    bytes += kept[first].ByteSizeLong();
    if (bytes > largest_log_bytes) break;
  }
  kept.DeleteSubrange(0, first);
  return next;
}

Configurator::Outcome Configurator::carry_out(const v1::DaemonConfig& file,
                                              const Proposal& proposal, const Plan& earlier) {
  Plan next = plan_of(file, proposal, earlier);
  v1::Change change;
  v1::StoredConfig stored = successor(file, proposal, change);
  stamp_etags(stored, next);
  change = without_secrets(change);
  if (proposal.validate_only) return {change, std::make_shared<const Plan>(std::move(next))};
  // Credentials can be revoked even while the disk has failed.
  const bool needs_saving = !is_empty(change) || !same(stored.file(), stored_.file());
  if (needs_saving || !same(file.bed_defaults(), file_.bed_defaults())) {
    enact_(earlier, next, [&] {
      if (needs_saving) saved_.save(stored);
    });
  }
  stored_ = std::move(stored);
  plan_.set(std::move(next));
  log(change);
  return {change, plan()};
}

}  // namespace vitals
