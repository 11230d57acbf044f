#pragma once

#include <limits>
#include <type_traits>

#include "runtime/view.h"

namespace lathe {

// Defined for every value: NaN becomes the integer 0, floats beyond an integer type's range become
// its limit, and integers wrap.
template <typename To, typename From>
To convert(From value) {
  if constexpr (std::is_same_v<From, Flag>) {
    return convert<To>(static_cast<uint8_t>(value != Flag{}));
  } else if constexpr (std::is_same_v<To, Flag>) {
    return static_cast<Flag>(value != From{});
  } else if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
    using Limits = std::numeric_limits<To>;
    if (value >= static_cast<From>(Limits::max())) {
      return Limits::max();
    }
    if (value > static_cast<From>(Limits::min())) {
      return static_cast<To>(value);
    }
    return value < 0 ? Limits::min() : To{};
  } else {
    return static_cast<To>(value);
  }
}

}  // namespace lathe
