#pragma once

#include <string>
#include <string_view>

namespace lathe::runner {

// What a search in text gives when it finds nothing.
constexpr size_t kNone = std::string_view::npos;

// As JavaScript's trim, on UTF-8.
std::string_view trimmed(std::string_view text);
// Of ASCII letters alone.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
bool is_ascii(std::string_view text);
// False too if it holds a zero byte, as UTF-16 does.
bool is_utf8(std::string_view text);
// Such as -12.5 or 1e-3.
bool is_plain_number(std::string_view text);
// For a message: shortened, and with no control characters.
std::string quoted(std::string_view text);

}  // namespace lathe::runner
