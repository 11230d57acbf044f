// The runner's CSV reader gives rows as wide as the header or a DataError, and the same however
// the bytes arrive.

#include <algorithm>

#include "fuzz/require.h"
#include "runner/csv.h"
#include "runner/text.h"
#include "runtime/error.h"

namespace lathe::fuzz {
namespace {

// The header, the rows, and last the refusal if there is one.
std::vector<runner::Cells> read_table(std::string_view rest, size_t block_bytes) {
  runner::CsvReader reader([&] {
    const std::string_view block = rest.substr(0, block_bytes);
    rest.remove_prefix(block.size());
    return block;
  });
  std::vector<runner::Cells> table;
  try {
    table.push_back(reader.header());
    for (runner::Cells cells; reader.next(cells);) {
      require(cells.size() == table[0].size(), "a row is as wide as the header");
      cells.push_back(runner::may_be_totals(cells) ? "totals" : runner::csv_cell(cells[0]));
      table.push_back(cells);
    }
  } catch (const DataError& error) {
    table.push_back({std::to_string(reader.line()), error.what()});
  }
  return table;
}

}  // namespace
}  // namespace lathe::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lathe::fuzz;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  require(read_table(text, size) == read_table(text, 1), "the size of blocks changes nothing");
  return 0;
}
