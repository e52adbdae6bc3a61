#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace spikeloom::test {

/// Each of our own parsers, by the name of its folder of cases. Whatever it is given, it returns or
/// throws InputError.
const std::map<std::string, std::function<void(std::string_view)>>& parsers();

}  // namespace spikeloom::test
