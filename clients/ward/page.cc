#include "clients/ward/page.h"

#include "pipeline/core/error.h"

namespace vitals::ward {
namespace {

std::string media_type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html";
  if (name.ends_with(".css")) return "text/css";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/javascript";
}

}  // namespace

http::Response page_response(std::string_view path) {
  const auto file = page_files().find(path == "/" ? "index.html" : path.substr(1));
  if (file == page_files().end()) {
    throw Error(Error::Kind::not_found, "there is no such page; the nurse station is at /");
  }
  return {.content_type = media_type_of(file->first) + "; charset=utf-8",
          .body = std::string(file->second)};
}

}  // namespace vitals::ward
