#include "runner/csv.h"

#include <algorithm>

#include "runner/text.h"
#include "runtime/error.h"

namespace lathe::runner {
namespace {

constexpr std::string_view kSeparators = ",;\t|";
constexpr std::string_view kByteOrderMark = "\ufeff";
constexpr size_t kLongestRecord = size_t{1} << 24;
constexpr std::string_view kTotalsLabels[] = {"grand total", "total",  "totals", "sum",
                                              "summe",       "gesamt", "totale", "totaal"};

[[noreturn]] void refuse_quote() {
  throw DataError("a quote is not closed, or is not around a whole cell");
}

// Takes a quoted cell off the front of `rest`.
void take_quoted(std::string_view& rest, std::string& cell) {
  for (bool is_first = true; rest.starts_with('"'); is_first = false) {
    const size_t close = rest.find('"', 1);
    if (close == kNone) {
      refuse_quote();
    }
    cell += is_first ? rest.substr(1, close - 1) : rest.substr(0, close);
    rest.remove_prefix(close + 1);
  }
}

bool is_blank(const std::string& cell) {
  return trimmed(cell).empty();
}

}  // namespace

bool CsvReader::read_record() {
  record_.clear();
  line_ = next_line_;
  bool is_quoted = false;
  while (!pending_.empty() || !(pending_ = source_()).empty()) {
    const char byte = pending_.front();
    pending_.remove_prefix(1);
    const bool ends_pair = byte == '\n' && previous_ == '\r';
    const bool ends_line = byte == '\n' || byte == '\r';
    previous_ = byte;
    next_line_ += ends_line && !ends_pair ? 1 : 0;
    is_quoted = is_quoted != (byte == '"');
    if (is_quoted || !ends_line) {
      record_ += byte;
    } else if (!ends_pair) {
      return true;
    }
    if (record_.size() > kLongestRecord) {
      throw DataError("this row is longer than 16 MiB; a quote may be left open");
    }
  }
  return !record_.empty();
}

char CsvReader::find_separator() const {
  char separator = 0;
  bool is_quoted = false;
  for (const char byte : record_) {
    is_quoted = is_quoted != (byte == '"');
    if (is_quoted || kSeparators.find(byte) == kNone) {
      continue;
    }
    if (separator != 0 && separator != byte) {
      throw DataError("the header has several of , ; | and tab; quote the names that hold one");
    }
    separator = byte;
  }
  return separator == 0 ? ',' : separator;
}

void CsvReader::split(Cells& cells) const {
  if (!is_utf8(record_)) {
    throw DataError("this is not UTF-8 text; save or unpack the file as such");
  }
  cells.clear();
  for (std::string_view rest = record_;; rest.remove_prefix(1)) {
    std::string& cell = cells.emplace_back();
    if (rest.starts_with('"')) {
      take_quoted(rest, cell);
    } else {
      cell = rest.substr(0, rest.find(separator_));
      rest.remove_prefix(std::min(cell.size(), cell.find('"')));
    }
    if (rest.empty()) {
      return;
    }
    if (rest.front() != separator_) {
      refuse_quote();
    }
  }
}

Cells CsvReader::header() {
  if (!read_record()) {
    throw DataError("the data is empty; it needs a header");
  }
  record_.erase(0, record_.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0);
  separator_ = find_separator();
  Cells names;
  split(names);
  for (auto name = names.begin(); name != names.end(); ++name) {
    *name = std::string(trimmed(*name));
    if (name->empty()) {
      *name = "column" + std::to_string(name - names.begin() + 1);
    }
    if (std::find(names.begin(), name, *name) != name) {
      throw DataError("two columns are named " + quoted(*name));
    }
  }
  width_ = names.size();
  return names;
}

bool CsvReader::next(Cells& cells) {
  while (read_record()) {
    split(cells);
    const bool is_quoted = record_.starts_with('"');
    if (width_ == 1 && !is_quoted && (record_.empty() || record_.find_first_of(" ;\t|") != kNone)) {
      throw DataError("in a file of one column, quote a cell that is empty or holds a separator");
    }
    if (width_ > 1 && std::ranges::all_of(cells, is_blank)) {
      continue;
    }
    if (cells.size() != width_) {
      throw DataError("this row has " + std::to_string(cells.size()) + " cells, " +
                      std::to_string(width_) + " expected");
    }
    return true;
  }
  return false;
}

bool may_be_totals(const Cells& cells) {
  // Only a missing value can stand before the label, and none has a digit.
  for (const std::string& cell : cells) {
    if (cell.find_first_of("0123456789") != kNone) {
      return false;
    }
    std::string_view label = trimmed(cell);
    label.remove_suffix(label.ends_with(':') ? 1 : 0);
    if (std::ranges::count(kTotalsLabels, lower_case(trimmed(label))) > 0) {
      return true;
    }
  }
  return false;
}

std::string csv_cell(std::string_view text) {
  std::string cell(text);
  if (text.find_first_of("=+-@\t\r") == 0) {
    std::string number = cell;
    std::ranges::replace(number, ',', '.');
    cell.insert(0, is_plain_number(number) ? "" : "'");
  }
  if (cell.find_first_of("\",;\t\r\n") == kNone) {
    return cell;
  }
  std::string wrapped = "\"";
  for (const char byte : cell) {
    wrapped.append(byte == '"' ? 2 : 1, byte);
  }
  return wrapped + '"';
}

}  // namespace lathe::runner
