#include "studio/request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>

#include "base/text.hpp"
#include "report/json.hpp"

namespace spikeloom::studio {
namespace {

template <typename Type>
const Type& entry_of(const Value& map, const char* key) {
  const Value* entry = map.find(key);
  const Type* content = entry == nullptr ? nullptr : std::get_if<Type>(&entry->content());
  if (content == nullptr) {
    throw Refusal(Status::bad_request, fmt::format("The request has no proper '{}'.", key));
  }
  return *content;
}

bool has_only(const std::string& text, std::string_view marks) {
  return std::ranges::all_of(text, [marks](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           marks.find(letter) != std::string_view::npos;
  });
}

}  // namespace

Request::Request(const std::string& json) : body_(from_json(json).value_or(Value())) {}

bool Request::has(const char* key) const {
  return body_.find(key) != nullptr;
}

const std::string& Request::text(const char* key) const {
  return entry_of<std::string>(body_, key);
}

bool Request::flag(const char* key) const {
  return entry_of<bool>(body_, key);
}

const std::string& Request::word(const char* key) const {
  const std::string& given = text(key);
  if (given.empty() || !has_only(given, ",")) {
    throw Refusal(Status::bad_request,
                  fmt::format("The {} cannot be {}. Write a whole number or a plain name.", key,
                              quote(given)));
  }
  return given;
}

std::vector<OutputFile> Request::files(std::size_t count) const {
  std::vector<OutputFile> files;
  for (const Value& file : entry_of<Value::List>(body_, "files")) {
    const auto& name = entry_of<std::string>(file, "name");
    if (!is_plain_name(name) || !name.ends_with(".yaml") ||
        std::ranges::count(files, name, &OutputFile::name) > 0) {
      throw Refusal(Status::bad_request, quote(name) + " is no name of its own for a YAML file.");
    }
    files.push_back({name, entry_of<std::string>(file, "text")});
  }
  if (files.size() != count) {
    throw Refusal(Status::bad_request, fmt::format("The request needs {} files.", count));
  }
  return files;
}

std::vector<OutputFile> placed_in(const std::string& folder, std::vector<OutputFile> files) {
  constexpr std::string_view stand_in = "spikeloom-runs/job/";
  for (OutputFile& file : files) {
    boost::replace_all(file.content, stand_in, folder + "/");
  }
  return files;
}

bool is_plain_name(const std::string& name) {
  constexpr std::size_t longest = 200;
  return !name.empty() && name.size() <= longest && name[0] != '.' && name[0] != '-' &&
         has_only(name, "._-");
}

}  // namespace spikeloom::studio
