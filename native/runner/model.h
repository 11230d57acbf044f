#pragma once

#include "runner/head.h"
#include "runner/network.h"
#include "runner/operation.h"

namespace lathe::runner {

struct Feature {
  size_t operand = 0;
  size_t column = 0;
  double fill = 0;
  Scaling scaling;
};

// A table's pipeline and decisions. A model that takes tensors alone has no columns.
struct Table {
  Spellings spellings;
  std::vector<Column> columns;
  std::vector<Operation> operations;
  // For each of the network's inputs.
  std::vector<std::vector<Feature>> features;
  std::vector<Head> heads;
  std::vector<std::string> output_names;
};

class Model {
 public:
  // An empty name stands for the only model.
  Model(std::string_view name, int threads);

  Network& network() { return network_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Table& table() const { return table_; }

 private:
  Image image_;
  Network network_;
  Table table_;
};

}  // namespace lathe::runner
