#include "algorithms/scan_rows.h"

#include <algorithm>
#include <limits>

#include "algorithms/plain_number.h"

namespace lathe {
namespace {

constexpr size_t kLongestText = std::numeric_limits<int32_t>::max() / kFormCount;
constexpr char16_t kQuote = u'"';

// False for all that JavaScript trims, and for some rare characters besides.
bool is_surely_visible(char16_t unit) {
  return (unit > 0x20 && unit < 0x1680 && unit != 0xA0) || (unit > 0x3000 && unit != 0xFEFF);
}

// Numbers the distinct words of each column.
class Dictionary {
 public:
  explicit Dictionary(int32_t width) : counts_(width), slots_(kFirstSlots) {}

  [[nodiscard]] int32_t count(int32_t column) const { return counts_[column]; }

  int32_t index_of(int32_t column, std::u16string_view word) {
    uint32_t hash = column;
    for (const char16_t unit : word) {
      hash = hash * 31 + unit;
    }
    hash *= 0x9E3779B1U;
    hash ^= hash >> 15;
    Entry& slot = find({word, hash, column});
    if (slot.index >= 0) {
      return slot.index;
    }
    const int32_t index = counts_[column]++;
    slot = {word, hash, column, index};
    if (++size_ * 2 > slots_.size()) {
      grow();
    }
    return index;
  }

 private:
  static constexpr size_t kFirstSlots = 256;

  struct Entry {
    std::u16string_view word;
    uint32_t hash = 0;
    int32_t column = 0;
    int32_t index = -1;
  };

  Entry& find(const Entry& wanted) {
    for (size_t place = wanted.hash;; ++place) {
      Entry& slot = slots_[place & (slots_.size() - 1)];
      if (slot.index < 0 ||
          (slot.hash == wanted.hash && slot.column == wanted.column && slot.word == wanted.word)) {
        return slot;
      }
    }
  }

  void grow() {
    std::vector<Entry> old(slots_.size() * 4);
    old.swap(slots_);
    for (const Entry& entry : old) {
      if (entry.index >= 0) {
        find(entry) = entry;
      }
    }
  }

  std::vector<int32_t> counts_;
  std::vector<Entry> slots_;
  size_t size_ = 0;
};

class Scanner {
 public:
  Scanner(std::u16string_view text, char16_t separator, int32_t width)
      : begin_(text.data()),
        end_(text.data() + text.size()),
        separator_(separator),
        width_(width),
        dictionary_(width) {
    int32_t line_ends = 0;
    for (const char16_t unit : text) {
      line_ends += static_cast<int32_t>(unit == u'\n') + static_cast<int32_t>(unit == u'\r');
    }
    // A row takes at least one character for each cell.
    rows_.column_stride = std::min(line_ends, static_cast<int32_t>(text.size()) / width) + 1;
    const size_t cells = static_cast<size_t>(rows_.column_stride) * width;
    rows_.numbers.resize(cells);
    rows_.codes.resize(cells);
  }

  std::optional<ScannedRows> scan() && {
    for (const char16_t* at = begin_; at < end_;) {
      at = rows_.row_count < rows_.column_stride ? read_row(at) : nullptr;
      if (at == nullptr) {
        return std::nullopt;
      }
    }
    return std::move(rows_);
  }

 private:
  // Each of the readers gives the place after what it has read, or null if that is irregular.

  const char16_t* read_row(const char16_t* at) {
    rows_.lines.push_back(line_);
    is_row_filled_ = false;
    for (int32_t column = 0; column < width_; ++column) {
      at = read_cell(at, column);
      if (at == nullptr || (at < end_ && *at == separator_) != (column + 1 < width_)) {
        return nullptr;
      }
      at += at < end_ ? 1 : 0;
    }
    if (at < end_ && at[-1] == u'\r' && *at == u'\n') {
      ++at;
    }
    ++line_;
    ++rows_.row_count;
    return is_row_filled_ ? at : nullptr;
  }

  const char16_t* read_cell(const char16_t* at, int32_t column) {
    const size_t cell = static_cast<size_t>(column) * rows_.column_stride + rows_.row_count;
    const bool is_quoted = at < end_ && *at == kQuote;
    const char16_t* start = is_quoted ? at + 1 : at;
    const std::optional<PlainNumber> number = read_plain_number(start, end_);
    if (number && closes_cell(number->end, is_quoted)) {
      rows_.numbers[cell] = number->value;
      rows_.codes[cell] = offset_of(start) * kFormCount + number->form;
      is_row_filled_ = true;
      return is_quoted ? number->end + 1 : number->end;
    }
    const char16_t* stop = is_quoted ? closing_quote(start) : plain_end(start);
    if (!closes_cell(stop, is_quoted)) {
      return nullptr;
    }
    rows_.numbers[cell] = std::numeric_limits<double>::quiet_NaN();
    rows_.codes[cell] = ~add_word(column, start, stop);
    is_row_filled_ = is_row_filled_ || std::any_of(start, stop, is_surely_visible);
    return is_quoted ? stop + 1 : stop;
  }

  int32_t add_word(int32_t column, const char16_t* start, const char16_t* stop) {
    const int32_t known = dictionary_.count(column);
    const int32_t index = dictionary_.index_of(column, {start, static_cast<size_t>(stop - start)});
    if (index == known) {
      rows_.words.insert(rows_.words.end(), {column, offset_of(start), offset_of(stop)});
    }
    return index;
  }

  const char16_t* closing_quote(const char16_t* at) {
    for (; at < end_; ++at) {
      const char16_t next = at + 1 < end_ ? at[1] : u'\0';
      if (*at == kQuote) {
        if (next != kQuote) {
          break;
        }
        ++at;
      } else if (*at == u'\n' || (*at == u'\r' && next != u'\n')) {
        ++line_;
      }
    }
    return at;
  }

  [[nodiscard]] const char16_t* plain_end(const char16_t* at) const {
    while (!is_boundary(at) && *at != kQuote) {
      ++at;
    }
    return at;
  }

  [[nodiscard]] bool closes_cell(const char16_t* at, bool is_quoted) const {
    return is_quoted ? at < end_ && *at == kQuote && is_boundary(at + 1) : is_boundary(at);
  }

  [[nodiscard]] bool is_boundary(const char16_t* at) const {
    return at == end_ || *at == separator_ || *at == u'\n' || *at == u'\r';
  }

  [[nodiscard]] int32_t offset_of(const char16_t* at) const {
    return static_cast<int32_t>(at - begin_);
  }

  const char16_t* begin_;
  const char16_t* end_;
  char16_t separator_;
  int32_t width_;
  Dictionary dictionary_;
  ScannedRows rows_;
  int32_t line_ = 0;
  bool is_row_filled_ = false;
};

}  // namespace

std::optional<ScannedRows> scan_rows(std::u16string_view text, char16_t separator, int32_t width) {
  constexpr std::u16string_view kTaken = u"0123456789.eE+-\"\r\n";
  const bool fits = width > 0 && text.size() < kLongestText && text.size() >= size_t(width);
  if (!fits || kTaken.find(separator) != std::u16string_view::npos) {
    return std::nullopt;
  }
  return Scanner(text, separator, width).scan();
}

}  // namespace lathe
