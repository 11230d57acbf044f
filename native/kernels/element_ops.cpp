#include "kernels/element_ops.h"

#include <cmath>
#include <map>
#include <type_traits>

#include "runtime/error.h"

namespace lathe {
namespace {

template <typename T>
using OpTable = std::map<std::string, ElementOp<T>>;

template <typename T, typename Op>
void apply(T* out, const Stream<T>& a, const Stream<T>& b, const Stream<T>& c, int64_t count) {
  constexpr Op kOp;
  for (int64_t at = 0; at < count; ++at) {
    const T x = a.data[at & a.mask];
    if constexpr (std::is_invocable_v<Op, T>) {
      out[at] = static_cast<T>(kOp(x));
    } else if constexpr (std::is_invocable_v<Op, T, T>) {
      out[at] = static_cast<T>(kOp(x, b.data[at & b.mask]));
    } else {
      out[at] = static_cast<T>(kOp(x, b.data[at & b.mask], c.data[at & c.mask]));
    }
  }
}

template <typename T, typename Op>
ElementOp<T> scalar(Op /*op*/) {
  if constexpr (std::is_invocable_v<Op, T>) {
    return {&apply<T, Op>, 1};
  } else {
    return {&apply<T, Op>, std::is_invocable_v<Op, T, T> ? 2 : 3};
  }
}

template <typename T>
OpTable<T> ordering_ops() {
  return {
      {"sign", scalar<T>([](T x) { return x == x ? static_cast<T>((x > 0) - (x < 0)) : x; })},
      {"maximum", scalar<T>([](T x, T y) { return x > y || x != x ? x : y; })},
      {"minimum", scalar<T>([](T x, T y) { return x < y || x != x ? x : y; })},
      {"equal", scalar<T>([](T x, T y) { return x == y; })},
      {"notEqual", scalar<T>([](T x, T y) { return x != y; })},
      {"less", scalar<T>([](T x, T y) { return x < y; })},
      {"lessEqual", scalar<T>([](T x, T y) { return x <= y; })},
      {"where", scalar<T>([](T test, T x, T y) { return test != 0 ? x : y; })},
  };
}

// Takes the sign of the divisor.
double float_remainder(double x, double y) {
  const double rest = std::fmod(x, y);
  return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
}

double float_floor_divide(double x, double y) {
  if (y == 0) {
    return x / y;
  }
  const double rest = std::fmod(x, y);
  const double quotient = std::nearbyint((x - rest) / y);
  return rest != 0 && (rest < 0) != (y < 0) ? quotient - 1 : quotient;
}

// float32 goes through float64 here, which all but hides the differences between C libraries.
template <typename T>
OpTable<T> float_ops() {
  return {
      {"negate", scalar<T>([](T x) { return -x; })},
      {"abs", scalar<T>([](T x) { return std::fabs(x); })},
      {"sqrt", scalar<T>([](T x) { return std::sqrt(x); })},
      {"floor", scalar<T>([](T x) { return std::floor(x); })},
      {"ceil", scalar<T>([](T x) { return std::ceil(x); })},
      {"round", scalar<T>([](T x) { return std::nearbyint(x); })},
      {"exp", scalar<T>([](double x) { return std::exp(x); })},
      {"expm1", scalar<T>([](double x) { return std::expm1(x); })},
      {"log", scalar<T>([](double x) { return std::log(x); })},
      {"log1p", scalar<T>([](double x) { return std::log1p(x); })},
      {"tanh", scalar<T>([](double x) { return std::tanh(x); })},
      {"sigmoid", scalar<T>([](double x) { return 1 / (1 + std::exp(-x)); })},
      {"erf", scalar<T>([](double x) { return std::erf(x); })},
      {"sin", scalar<T>([](double x) { return std::sin(x); })},
      {"cos", scalar<T>([](double x) { return std::cos(x); })},
      {"tan", scalar<T>([](double x) { return std::tan(x); })},
      {"asin", scalar<T>([](double x) { return std::asin(x); })},
      {"acos", scalar<T>([](double x) { return std::acos(x); })},
      {"atan", scalar<T>([](double x) { return std::atan(x); })},
      {"sinh", scalar<T>([](double x) { return std::sinh(x); })},
      {"cosh", scalar<T>([](double x) { return std::cosh(x); })},
      {"add", scalar<T>([](T x, T y) { return x + y; })},
      {"subtract", scalar<T>([](T x, T y) { return x - y; })},
      {"multiply", scalar<T>([](T x, T y) { return x * y; })},
      {"divide", scalar<T>([](T x, T y) { return x / y; })},
      {"floorDivide", scalar<T>([](double x, double y) { return float_floor_divide(x, y); })},
      {"remainder", scalar<T>([](double x, double y) { return float_remainder(x, y); })},
      {"power", scalar<T>([](double x, double y) { return std::pow(x, y); })},
      {"atan2", scalar<T>([](double x, double y) { return std::atan2(x, y); })},
      {"multiplyAdd", scalar<T>([](T x, T y, T z) { return std::fma(x, y, z); })},
  };
}

// Division by zero gives 0, as in NumPy.
int64_t integer_remainder(int64_t x, int64_t y) {
  const int64_t rest = y == 0 || y == -1 ? 0 : x % y;
  return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
}

int64_t integer_floor_divide(int64_t x, int64_t y) {
  if (y == 0 || y == -1) {
    return static_cast<int64_t>(static_cast<uint64_t>(x) * static_cast<uint64_t>(y));
  }
  return x / y - (x % y != 0 && (x < 0) != (y < 0) ? 1 : 0);
}

// A negative exponent gives the result rounded towards zero.
uint64_t integer_power(int64_t base, int64_t exponent) {
  if (exponent < 0 && base != 1 && base != -1) {
    return 0;
  }
  uint64_t result = 1;
  auto factor = static_cast<uint64_t>(base);
  for (auto rest = static_cast<uint64_t>(exponent); rest != 0; rest >>= 1, factor *= factor) {
    result *= (rest & 1) != 0 ? factor : 1;
  }
  return result;
}

// Unsigned arguments make overflow wrap.
OpTable<int64_t> integer_ops() {
  using T = int64_t;
  return {
      {"negate", scalar<T>([](uint64_t x) { return 0 - x; })},
      {"abs", scalar<T>([](uint64_t x) { return x >> 63 != 0 ? 0 - x : x; })},
      {"add", scalar<T>([](uint64_t x, uint64_t y) { return x + y; })},
      {"subtract", scalar<T>([](uint64_t x, uint64_t y) { return x - y; })},
      {"multiply", scalar<T>([](uint64_t x, uint64_t y) { return x * y; })},
      {"multiplyAdd", scalar<T>([](uint64_t x, uint64_t y, uint64_t z) { return x * y + z; })},
      {"floorDivide", scalar<T>([](T x, T y) { return integer_floor_divide(x, y); })},
      {"remainder", scalar<T>([](T x, T y) { return integer_remainder(x, y); })},
      {"power", scalar<T>([](T x, T y) { return integer_power(x, y); })},
  };
}

template <typename T>
OpTable<T> all_ops() {
  OpTable<T> table = ordering_ops<T>();
  if constexpr (std::is_integral_v<T>) {
    table.merge(integer_ops());
  } else {
    table.merge(float_ops<T>());
  }
  return table;
}

}  // namespace

template <typename T>
ElementOp<T> find_element_op(const std::string& name, const Routines& routines) {
  static const OpTable<T> table = all_ops<T>();
  const auto found = table.find(name);
  if (found == table.end()) {
    refuse(std::is_integral_v<T> ? "an op on integers" : "an op on floats", name);
  }
  if constexpr (std::is_same_v<T, float>) {
    if (const auto vectorised = routines.find_element_routine(name.c_str())) {
      return {vectorised, found->second.arity};
    }
  }
  return found->second;
}

template ElementOp<float> find_element_op(const std::string&, const Routines&);
template ElementOp<double> find_element_op(const std::string&, const Routines&);
template ElementOp<int64_t> find_element_op(const std::string&, const Routines&);

}  // namespace lathe
