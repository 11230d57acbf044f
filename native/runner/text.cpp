#include "runner/text.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace lathe::runner {
namespace {

constexpr std::string_view kSpaces[] = {
    " ",      "\t",     "\n",     "\v",     "\f",     "\r",     "\u00a0", "\u1680", "\u2000",
    "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007", "\u2008", "\u2009",
    "\u200a", "\u2028", "\u2029", "\u202f", "\u205f", "\u3000", "\ufeff"};

bool is_visible_ascii(char letter) {
  return letter > ' ' && letter <= '~';
}

bool is_continuation(char byte) {
  return (static_cast<uint8_t>(byte) & 0xc0) == 0x80;
}

std::string with_case(std::string_view text, char from, char to) {
  std::string changed(text);
  for (char& letter : changed) {
    if (letter >= from && letter <= from + ('z' - 'a')) {
      letter = static_cast<char>(letter - from + to);
    }
  }
  return changed;
}

bool skip_one_of(std::string_view& text, std::string_view letters) {
  const bool is_there = !text.empty() && letters.find(text.front()) != std::string_view::npos;
  text.remove_prefix(is_there ? 1 : 0);
  return is_there;
}

size_t skip_digits(std::string_view& text) {
  size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') {
    ++count;
  }
  text.remove_prefix(count);
  return count;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  size_t before = 0;
  while (text.size() != before && !text.empty() &&
         !(is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  return with_case(text, 'A', 'a');
}

std::string upper_case(std::string_view text) {
  return with_case(text, 'a', 'A');
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return static_cast<uint8_t>(byte) < 0x80; });
}

bool is_utf8(std::string_view text) {
  constexpr uint32_t kLeastOfLength[] = {1, 0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < text.size();) {
    const auto first = static_cast<uint8_t>(text[at++]);
    const int length = std::countl_one(first);
    if (length == 1 || length > 4) {
      return false;
    }
    uint32_t code = first & (0x7fU >> length);
    for (int read = 1; read < length; ++read, ++at) {
      if (at == text.size() || !is_continuation(text[at])) {
        return false;
      }
      code = code << 6 | (static_cast<uint8_t>(text[at]) & 0x3fU);
    }
    if (code < kLeastOfLength[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
      return false;
    }
  }
  return true;
}

bool is_plain_number(std::string_view text) {
  skip_one_of(text, "+-");
  size_t digits = skip_digits(text);
  digits += skip_one_of(text, ".") ? skip_digits(text) : 0;
  if (skip_one_of(text, "eE")) {
    skip_one_of(text, "+-");
    digits = skip_digits(text) == 0 ? 0 : digits;
  }
  return digits > 0 && text.empty();
}

std::string quoted(std::string_view text) {
  constexpr size_t kLongest = 60;
  std::string shown = "\"";
  for (const char byte : text) {
    if (shown.size() > kLongest && !is_continuation(byte)) {
      return shown + "…\"";
    }
    const auto code = static_cast<uint8_t>(byte);
    if (shown.back() == '\xc2' && code < 0xa0) {
      shown.back() = '?';
    } else {
      shown += code < ' ' || code == 0x7f ? '?' : byte;
    }
  }
  return shown + '"';
}

}  // namespace lathe::runner
