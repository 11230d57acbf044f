#pragma once

#include "runner/csv.h"
#include "runner/model.h"

namespace lathe::runner {

// Writes what `lathe predict` would, a batch at a time, and gives the warnings. A refusal is an
// Error that starts with its line.
std::vector<std::string> predict_csv(Model& model, const Cells& keep, const Source& source,
                                     const Sink& sink);

}  // namespace lathe::runner
