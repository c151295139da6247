#pragma once

#include <string>
#include <string_view>

#include "vitals/v1/alert.pb.h"

// What the pages have in common.
namespace vitals::report {

// Nothing runs and nothing is loaded. A server adds who may frame the page.
inline constexpr std::string_view page_policy =
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

// Safe between tags, and in a quoted attribute.
std::string escaped(std::string_view text);
// The marks of a priority, in its colour.
std::string priority_badge(v1::AlertPriority priority);
// Empty for a real measurement.
std::string provenance_badge(v1::Provenance provenance);

struct Page {
  std::string title;  // a browser names a printed file after it, so it holds no patient's name
  std::string night;  // for whoever frames the page, as `data-night` of its root
  std::string_view style;
  std::string body;
};

// In light or dark, as the browser prefers. The class `dark` or `night` on its root overrides that.
std::string whole_page(const Page& page);

}  // namespace vitals::report
