#include "clients/report/markup.h"

#include <fmt/core.h>

#include "clients/report/styles.h"
#include "clients/report/words.h"
#include "pipeline/core/printable.h"

namespace vitals::report {

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : printable(text, text.size())) {
    const bool is_markup = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
    safe += is_markup ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

std::string priority_badge(v1::AlertPriority priority) {
  return fmt::format(R"(<b class="mark p{}">{}</b>)", rank_of(priority), marks_of(priority));
}

std::string provenance_badge(v1::Provenance provenance) {
  const std::string words = unreality(provenance);
  return words.empty() ? "" : fmt::format(R"(<b class="unreal">{}</b>)", words);
}

std::string whole_page(const Page& page) {
  return fmt::format(R"(<!doctype html>
<html lang="en" data-night="{0}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{1}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{2}</title>
<style>{3}
@media screen and (prefers-color-scheme: dark) {{ :root {{{4}}} }}
@media screen {{ :root.dark, :root.night {{{4}}} :root.night {{{5}}} }}{6}</style>
</head>
<body>
{7}</body>
</html>
)",
                     escaped(page.night), page_policy, escaped(page.title), common_style,
                     dark_colours, night_colours, page.style, page.body);
}

}  // namespace vitals::report
