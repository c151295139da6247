#include "sensors/transport/http/gzip.h"

#include <cstdlib>
#include <optional>

#include <boost/beast/http/rfc7230.hpp>
#include <zlib.h>

namespace vitals::http {
namespace {

bool accepts_gzip(const std::string& encodings) {
  for (const auto& [encoding, parameters] : boost::beast::http::ext_list(encodings)) {
    if (!boost::beast::iequals(encoding, "gzip")) continue;
    for (const auto& [name, value] : parameters) {
      if (name == "q") return std::strtod(std::string(value).c_str(), nullptr) > 0;
    }
    return true;
  }
  return false;
}

// Empty if zlib has no memory.
std::optional<std::string> gzipped(std::string& text) {
  constexpr int with_gzip_header = 16;
  constexpr int usual_memory_level = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + with_gzip_header,
                   usual_memory_level, Z_DEFAULT_STRATEGY) != Z_OK) {
    return std::nullopt;
  }
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> owner(&stream, deflateEnd);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  if (deflate(&stream, Z_FINISH) != Z_STREAM_END) return std::nullopt;
  packed.resize(stream.total_out);
  return packed;
}

}  // namespace

Response gzipped_if_accepted(Response response, const Request& request) {
  if (!accepts_gzip(request.headers.get("accept-encoding"))) return response;
  if (std::optional<std::string> packed = gzipped(response.body)) {
    response.body = std::move(*packed);
    response.headers["Content-Encoding"] = "gzip";
  }
  return response;
}

}  // namespace vitals::http
