#include "server/rpc/stay_queries.h"

#include <array>
#include <limits>

#include "server/rpc/paging.h"
#include "server/rpc/queries.h"

namespace vitals {
namespace {

constexpr int64_t latest_key = std::numeric_limits<int64_t>::max();

// `rows` has one more than fits, if there is another page.
template <class Message, class Response>
void fill_page(const Page& page, std::vector<KeyedRow<Message>> rows, Response& response,
               google::protobuf::RepeatedPtrField<Message>& list) {
  for (auto& [key, message] : rows) {
    if (!page.has_room(list.size(), std::to_string(key), response)) break;
    list.Add(std::move(message));
  }
}

template <class Request>
Request page_of_stay(const v1::ExportStayRequest& exported, const std::string& token) {
  constexpr int largest_page = 1000;
  Request request;
  request.set_stay_id(exported.id());
  request.set_page_size(largest_page);
  request.set_page_token(token);
  return request;
}

// Adds a page of one list, and returns the token of its next.
using ExportPart = std::string (*)(const Backend&, const v1::ExportStayRequest&,
                                   const std::string& token, v1::ExportStayResponse&);

constexpr auto export_parts = std::to_array<ExportPart>({
    [](const Backend& backend, const auto& request, const auto& token, auto& response) {
      auto asked = page_of_stay<v1::ListTrendPointsRequest>(request, token);
      asked.mutable_step()->set_seconds(60);
      if (request.has_step()) *asked.mutable_step() = request.step();
      auto page = list_trend_points(backend, asked, read_clocks().wall);
      response.mutable_trend_points()->Swap(page.mutable_points());
      return page.next_page_token();
    },
    [](const Backend& backend, const auto& request, const auto& token, auto& response) {
      auto page = list_episodes(backend, page_of_stay<v1::ListEpisodesRequest>(request, token));
      response.mutable_episodes()->Swap(page.mutable_episodes());
      return page.next_page_token();
    },
    [](const Backend& backend, const auto& request, const auto& token, auto& response) {
      auto page = list_all_alerts(backend, page_of_stay<v1::ListAlertsRequest>(request, token));
      response.mutable_alerts()->Swap(page.mutable_alerts());
      return page.next_page_token();
    },
    [](const Backend& backend, const auto& request, const auto& token, auto& response) {
      auto page = list_actions(backend, page_of_stay<v1::ListActionsRequest>(request, token));
      response.mutable_actions()->Swap(page.mutable_actions());
      return page.next_page_token();
    },
});

}  // namespace

v1::ListStaysResponse list_stays(const Backend& backend, const v1::ListStaysRequest& request) {
  const Page page("stays", request.page_size(), request.page_token());
  const HistoryScope scope = checked_scope(backend, {request.bed_id()});
  v1::ListStaysResponse response;
  fill_page(
      page,
      backend.history.stays(scope.bed_id, page.number_key().value_or(latest_key), page.size() + 1),
      response, *response.mutable_stays());
  return response;
}

v1::ListActionsResponse list_actions(const Backend& backend,
                                     const v1::ListActionsRequest& request) {
  const Page page("actions", request.page_size(), request.page_token());
  const HistoryScope scope = checked_scope(backend, {request.bed_id(), request.stay_id()});
  v1::ListActionsResponse response;
  fill_page(page,
            backend.history.actions(scope, page.number_key().value_or(latest_key), page.size() + 1),
            response, *response.mutable_actions());
  return response;
}

v1::ListEpisodesResponse list_episodes(const Backend& backend,
                                       const v1::ListEpisodesRequest& request) {
  const Page page("episodes", request.page_size(), request.page_token());
  if (request.stay_id().empty()) check_id(request.bed_id(), "bed_id");
  const HistoryScope scope = checked_scope(backend, {request.bed_id(), request.stay_id()});
  const int64_t start_s = checked_seconds(request.start_time(), "start_time");
  const int64_t end_s =
      request.has_end_time() ? checked_seconds(request.end_time(), "end_time") : latest_key;
  if (start_s >= end_s) throw invalid_argument("the start must be before the end", "start_time");
  v1::ListEpisodesResponse response;
  fill_page(page,
            backend.history.episodes(scope, start_s, end_s, page.number_key().value_or(-latest_key),
                                     page.size() + 1),
            response, *response.mutable_episodes());
  for (v1::Episode& episode : *response.mutable_episodes()) {
    if (!request.include_waves()) episode.clear_waves();
  }
  return response;
}

// A token is the letter of a part, and then that list's own token.
v1::ExportStayResponse export_stay(const Backend& backend, const v1::ExportStayRequest& request,
                                   Moment now) {
  check_name(request.actor(), "actor");
  const v1::Stay stay = find_stay(backend, request.id(), "id");
  const Page page("export", 0, request.page_token());
  const std::string key = page.key().empty() ? "a" : page.key();
  std::string token = key.substr(1);
  v1::ExportStayResponse response;
  for (size_t part = key.front() - 'a'; part < export_parts.size(); ++part) {
    token = export_parts.at(part)(backend, request, token, response);
    if (token.empty()) continue;
    response.set_next_page_token(page.token_for(static_cast<char>('a' + part) + token));
    break;
  }
  if (!page.key().empty()) return response;
  *response.mutable_stay() = stay;
  backend.monitor_thread.call(
      [&] { backend.monitor.record_action_on(stay, ActionKind::exported, request.actor(), now); });
  return response;
}

}  // namespace vitals
