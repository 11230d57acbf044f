#include "runner/predict_csv.h"

#include <algorithm>
#include <cmath>

#include "runner/text.h"

namespace lathe::runner {
namespace {

constexpr size_t kNoColumn = std::string::npos;

size_t position_in(const Cells& header, const std::string& name) {
  const auto found = std::ranges::find(header, name);
  if (found == header.end()) {
    throw DataError("the header has no column named exactly " + quoted(name));
  }
  return found - header.begin();
}

class Prediction {
 public:
  Prediction(Model& model, const Source& source, const Sink& sink)
      : network_(model.network()),
        table_(model.table()),
        reader_(source),
        sink_(sink),
        inputs_(network_.inputs().size()),
        gaps_(table_.columns.size()) {}

  void run(const Cells& keep) {
    try {
      start(keep);
      read_rows();
    } catch (const DataError& error) {
      const std::string message = place() + ": " + error.what();
      // The rows before it stand, unless one of them is at fault too.
      flush();
      throw DataError(message);
    }
    flush();
  }

  [[nodiscard]] std::vector<std::string> warnings() const {
    std::vector<std::string> lines;
    for (size_t column = 0; column < gaps_.size(); ++column) {
      if (gaps_[column].count > 0) {
        lines.push_back("column " + quoted(table_.columns[column].name()) +
                        " is missing, or was not seen in training, in " +
                        std::to_string(gaps_[column].count) + " of the rows");
      }
    }
    return lines;
  }

 private:
  struct Gaps {
    int64_t count = 0;
    int64_t last_line = 0;
  };

  struct WaitingRow {
    int64_t line;
    std::string kept;
  };

  [[nodiscard]] std::string place() const {
    const std::string line = "line " + std::to_string(line_ == 0 ? reader_.line() : line_);
    return line +
           (column_ == kNoColumn ? "" : ", column " + quoted(table_.columns[column_].name()));
  }

  void start(const Cells& keep) {
    const Cells header = reader_.header();
    for (const Column& column : table_.columns) {
      positions_.push_back(position_in(header, column.name()));
    }
    std::string names;
    for (const std::string& name : keep) {
      if (std::ranges::count(table_.output_names, name) > 0) {
        throw DataError("the kept column " + quoted(name) + " has the name of an output");
      }
      if (const size_t at = position_in(header, name); std::ranges::count(kept_, at) == 0) {
        kept_.push_back(at);
        names += csv_cell(name) + ',';
      }
    }
    for (const std::string& name : table_.output_names) {
      names += csv_cell(name) + ',';
    }
    names.back() = '\n';
    sink_(names);
  }

  void read_rows() {
    Cells cells;
    Cells following;
    for (bool has_row = reader_.next(cells); has_row;) {
      const int64_t line = reader_.line();
      const bool looks_ahead = may_be_totals(cells);
      const bool is_last = looks_ahead && !reader_.next(following);
      line_ = line;
      if (is_last) {
        throw DataError("this last row looks like totals; remove it, or move it up");
      }
      add_row(cells);
      line_ = 0;
      if (std::ssize(waiting_) == network_.batch_rows() || reader_.is_drained()) {
        flush();
      }
      cells.swap(following);
      has_row = looks_ahead || reader_.next(cells);
    }
  }

  void note_gap() {
    Gaps& gaps = gaps_[column_];
    gaps.count += gaps.last_line == line_ ? 0 : 1;
    gaps.last_line = line_;
  }

  void add_row(const Cells& cells) {
    values_.clear();
    for (column_ = 0; column_ < positions_.size(); ++column_) {
      const Value& value = values_.emplace_back(
          table_.columns[column_].parse(cells[positions_[column_]], table_.spellings));
      if (value.text.empty() && std::isnan(value.number)) {
        note_gap();
      }
    }
    for (const Operation& operation : table_.operations) {
      column_ = operation.column;
      values_.push_back(operation.apply(values_[operation.operand]));
      if (is_unseen(values_[operation.operand], values_.back())) {
        note_gap();
      }
    }
    for (size_t input = 0; input < inputs_.size(); ++input) {
      for (const Feature& feature : table_.features[input]) {
        inputs_[input].push_back(encode(feature));
      }
    }
    column_ = kNoColumn;
    std::string kept;
    for (const size_t position : kept_) {
      kept += csv_cell(cells[position]) + ',';
    }
    waiting_.push_back({line_, std::move(kept)});
  }

  float encode(const Feature& feature) {
    column_ = feature.column;
    const double value = values_[feature.operand].number;
    const auto scaled =
        static_cast<float>(feature.scaling.apply(std::isnan(value) ? feature.fill : value));
    if (!std::isfinite(scaled)) {
      throw DataError("the value is too large for the network's 32-bit numbers");
    }
    return scaled;
  }

  std::vector<std::vector<float>> run_network(int64_t rows) {
    std::vector<const void*> inputs(inputs_.size());
    std::ranges::transform(inputs_, inputs.begin(), [](const auto& input) { return input.data(); });
    std::vector<std::vector<float>> outputs;
    std::vector<float*> addresses;
    for (const Port& port : network_.outputs()) {
      addresses.push_back(outputs.emplace_back(rows * port.count(0)).data());
    }
    network_.run(inputs, addresses, rows, 0);
    for (std::vector<float>& input : inputs_) {
      input.clear();
    }
    return outputs;
  }

  void flush() {
    std::vector<WaitingRow> rows;
    rows.swap(waiting_);
    const auto outputs = run_network(std::ssize(rows));
    std::string text;
    for (size_t row = 0; row < rows.size(); ++row) {
      std::string& cells = rows[row].kept;
      for (const Head& head : table_.heads) {
        const size_t width = outputs[head.output].size() / rows.size();
        const auto values = std::span(outputs[head.output]).subspan(row * width, width);
        if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); })) {
          sink_(text);
          refuse_overflow(rows[row].line);
        }
        head.write(values, cells);
      }
      cells.back() = '\n';
      text += cells == "\n" ? "\"\"\n" : cells;
    }
    sink_(text);
  }

  [[noreturn]] static void refuse_overflow(int64_t line) {
    throw Error("line " + std::to_string(line) + ": the network overflows on this row's values");
  }

  Network& network_;
  const Table& table_;
  CsvReader reader_;
  const Sink& sink_;
  std::vector<size_t> positions_;
  std::vector<size_t> kept_;
  std::vector<Value> values_;
  std::vector<std::vector<float>> inputs_;
  std::vector<WaitingRow> waiting_;
  std::vector<Gaps> gaps_;
  // What a refusal would be about. With 0, the reader knows the line.
  int64_t line_ = 0;
  size_t column_ = kNoColumn;
};

}  // namespace

std::vector<std::string> predict_csv(Model& model, const Cells& keep, const Source& source,
                                     const Sink& sink) {
  if (model.table().columns.empty()) {
    throw Error("this model takes tensors, and no CSV");
  }
  Prediction prediction(model, source, sink);
  prediction.run(keep);
  return prediction.warnings();
}

}  // namespace lathe::runner
