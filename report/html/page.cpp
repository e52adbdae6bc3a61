#include "report/html/page.hpp"

#include <map>
#include <string_view>
#include "report/json.hpp"

namespace spikeloom {

namespace {

constexpr std::string_view data_tag = R"(<script id="data" type="application/json">)";

}  // namespace

std::string_view web_file(std::string_view name) {
  static const std::map<std::string_view, std::string_view> files{
#include "web_files.inc"
  };
  return files.at(name);
}

std::string make_page(const std::string& title, Value data) {
  data["title"] = title;
  std::string scripts;
  for (const char* name : {"chart", "views"}) {
    scripts.append("<script>\n").append(web_file(name)).append("</script>\n");
  }
  const std::string_view page = web_file("page");
  const std::size_t head_end = page.find("</head>");
  const std::size_t body_end = page.find("</body>");
  std::string text(page.substr(0, head_end));
  text.append("<style>\n")
      .append(web_file("style"))
      .append("</style>\n")
      .append(page.substr(head_end, body_end - head_end));
  text.append(data_tag).append(to_script_json(data)).append("</script>\n");
  return text.append(scripts).append(page.substr(body_end));
}

std::string_view data_of_page(std::string_view page) {
  const std::size_t tag = page.find(data_tag);
  page.remove_prefix(tag == std::string_view::npos ? page.size() : tag + data_tag.size());
  return page.substr(0, page.find('<'));
}

std::string to_base64(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  std::uint32_t bits = 0;
  int count = 0;
  for (const std::uint8_t byte : bytes) {
    bits = bits << 8 | byte;
    for (count += 8; count >= 6; count -= 6) {
      text += digits[bits >> (count - 6) & 63];
    }
  }
  return count == 0 ? text : text + digits[bits << (6 - count) & 63];
}

}  // namespace spikeloom
