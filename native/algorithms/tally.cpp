#include "algorithms/tally.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

namespace lathe {
namespace {

constexpr uint64_t kSign = uint64_t{1} << 63;
constexpr int kDigitBits = 11;
constexpr int kPasses = 3;
constexpr int kUnsortedBits = 64 - kPasses * kDigitBits;

// Keys rise as their values do, with -0 before 0.
uint64_t key_of(double value) {
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 63)) | kSign);
}

double value_of(uint64_t key) {
  const uint64_t bits = key ^ (((key >> 63) - 1) | kSign);
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

size_t digit_of(uint64_t key, int pass) {
  return (key >> (kUnsortedBits + pass * kDigitBits)) & ((1U << kDigitBits) - 1);
}

// A radix sort of the high bits, which leaves few keys for comparisons to put in order.
std::vector<uint64_t> sorted_keys(std::span<const double> values) {
  std::vector<uint64_t> keys(values.size());
  std::transform(values.begin(), values.end(), keys.begin(), key_of);
  std::array<std::array<uint32_t, 1U << kDigitBits>, kPasses> places{};
  for (const uint64_t key : keys) {
    for (int pass = 0; pass < kPasses; ++pass) {
      ++places[pass][digit_of(key, pass)];
    }
  }
  std::vector<uint64_t> moved(keys.size());
  for (int pass = 0; pass < kPasses && !keys.empty(); ++pass) {
    if (places[pass][digit_of(keys[0], pass)] == keys.size()) {
      continue;
    }
    uint32_t total = 0;
    for (uint32_t& place : places[pass]) {
      total += std::exchange(place, total);
    }
    for (const uint64_t key : keys) {
      moved[places[pass][digit_of(key, pass)]++] = key;
    }
    keys.swap(moved);
  }
  for (auto fault = std::is_sorted_until(keys.begin(), keys.end()); fault != keys.end();) {
    const auto differs = [high = *fault >> kUnsortedBits](uint64_t key) {
      return key >> kUnsortedBits != high;
    };
    const auto first = std::find_if(std::make_reverse_iterator(fault), keys.rend(), differs).base();
    const auto last = std::find_if(fault, keys.end(), differs);
    std::sort(first, last);
    fault = std::is_sorted_until(last, keys.end());
  }
  return keys;
}

}  // namespace

Tally add_to_tally(std::span<const TallyEntry> tally, std::span<const double> values,
                   double times) {
  const std::vector<uint64_t> keys = sorted_keys(values);
  Tally merged;
  merged.reserve(tally.size() + keys.size());
  const auto append = [&merged](TallyEntry entry) {
    if (!merged.empty() && merged.back().value == entry.value) {
      merged.back().count += entry.count;
    } else {
      merged.push_back(entry);
    }
  };
  size_t next = 0;
  const auto take_old_up_to = [&](double limit) {
    for (; next < tally.size() && tally[next].value <= limit; ++next) {
      append(tally[next]);
    }
  };
  for (size_t first = 0, last = 0; first < keys.size(); first = last) {
    while (last < keys.size() && keys[last] == keys[first]) {
      ++last;
    }
    const double value = value_of(keys[first]);
    take_old_up_to(value);
    append({value, static_cast<double>(last - first) * times});
  }
  take_old_up_to(std::numeric_limits<double>::infinity());
  return merged;
}

void compress_tally(Tally& tally, double largest_group) {
  size_t kept = 0;
  for (size_t index = 0; index < tally.size(); ++index) {
    const TallyEntry entry = tally[index];
    const bool is_inner = kept > 1 && index + 1 < tally.size();
    if (is_inner && tally[kept - 1].count + entry.count <= largest_group) {
      TallyEntry& group = tally[kept - 1];
      group.count += entry.count;
      group.value += (entry.value - group.value) * entry.count / group.count;
    } else {
      tally[kept++] = entry;
    }
  }
  tally.resize(kept);
}

}  // namespace lathe
