#pragma once

// Writes numbers exactly as src/data/writers/numbers.ts does.

#include <optional>
#include <span>
#include <string>

namespace lathe {

// The numbers with a comma between them, and nothing in place of one that is not finite. Gives no
// text at all where the standard library cannot convert doubles.
std::optional<std::string> spell_numbers(std::span<const float> values);
std::optional<std::string> spell_numbers(std::span<const double> values);

}  // namespace lathe
