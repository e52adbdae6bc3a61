#include "studio/page.hpp"

#include <map>
#include <string_view>

#include "report/html/page.hpp"

namespace spikeloom::studio {

std::vector<PageFile> make_page_files() {
  const std::map<std::string_view, std::string> own{
#include "studio_files.inc"
  };
  return {
      {"/", "text/html", own.at("page")},
      {"/studio.css", "text/css", std::string(web_file("style")) + own.at("style")},
      {"/studio.js", "text/javascript", std::string(web_file("chart")) + ";\n" + own.at("script")},
      {"/licences.txt", "text/plain", own.at("licences")}};
}

}  // namespace spikeloom::studio
