#pragma once

// Regular CSV. Whatever `lathe predict` would have to guess at or repair is refused.

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lathe::runner {

// Gives the next bytes, which stay valid until the next call, or none at the end.
using Source = std::function<std::string_view()>;
using Sink = std::function<void(std::string_view)>;
using Cells = std::vector<std::string>;

class CsvReader {
 public:
  explicit CsvReader(Source source) : source_(std::move(source)) {}

  // The trimmed names. The header also settles the separator.
  Cells header();
  // False at the end. Passes over empty rows.
  bool next(Cells& cells);
  // Where the row that was last asked for starts.
  [[nodiscard]] int64_t line() const { return line_; }
  // Whether the next row may have to be waited for.
  [[nodiscard]] bool is_drained() const { return pending_.empty() || pending_ == "\n"; }

 private:
  bool read_record();
  [[nodiscard]] char find_separator() const;
  void split(Cells& cells) const;

  Source source_;
  std::string_view pending_;
  std::string record_;
  char separator_ = ',';
  char previous_ = 0;
  size_t width_ = 0;
  int64_t line_ = 1;
  int64_t next_line_ = 1;
};

// Whether `lathe predict` may leave this row out as totals, if it is the last.
bool may_be_totals(const Cells& cells);

// As src/data/writers/csv.ts writes it.
std::string csv_cell(std::string_view text);

}  // namespace lathe::runner
