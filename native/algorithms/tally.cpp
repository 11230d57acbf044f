#include "algorithms/tally.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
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

// The different values in rising order, if there are few. Counting them is faster than sorting all.
std::optional<Tally> count_few(std::span<const double> values, double times) {
  constexpr int kSlotBits = 12;
  constexpr size_t kSlots = size_t{1} << kSlotBits;
  constexpr size_t kMostDifferent = kSlots / 4;
  if (values.size() < kSlots) {
    return std::nullopt;
  }
  // No number has the key 0, which therefore marks a free slot.
  std::vector<uint64_t> keys(kSlots);
  std::vector<uint32_t> counts(kSlots);
  const auto slot_of = [&keys](uint64_t key) {
    size_t slot = ((key ^ (key >> 32)) * 0x9E3779B97F4A7C15U) >> (64 - kSlotBits);
    while (keys[slot] != key && keys[slot] != 0) {
      slot = (slot + 1) % kSlots;
    }
    return slot;
  };
  std::vector<double> different;
  for (const double value : values) {
    const uint64_t key = key_of(value);
    const size_t slot = slot_of(key);
    if (counts[slot]++ == 0) {
      if (different.size() == kMostDifferent) {
        return std::nullopt;
      }
      keys[slot] = key;
      different.push_back(value);
    }
  }
  Tally counted;
  for (const uint64_t key : sorted_keys(different)) {
    counted.push_back({value_of(key), counts[slot_of(key)] * times});
  }
  return counted;
}

Tally count_by_sorting(std::span<const double> values, double times) {
  const std::vector<uint64_t> keys = sorted_keys(values);
  Tally counted(keys.size());
  size_t size = 0;
  size_t run = 0;
  for (size_t index = 0; index < keys.size(); ++index) {
    const auto is_new = static_cast<size_t>(index == 0 || keys[index] != keys[index - 1]);
    size += is_new;
    run = (run & (is_new - 1)) + 1;
    counted[size - 1] = {value_of(keys[index]), static_cast<double>(run) * times};
  }
  counted.resize(size);
  return counted;
}

}  // namespace

Tally add_to_tally(std::span<const TallyEntry> tally, std::span<const double> values,
                   double times) {
  std::optional<Tally> few = count_few(values, times);
  const Tally added = few ? std::move(*few) : count_by_sorting(values, times);
  Tally merged(tally.size() + added.size());
  const TallyEntry* old = tally.data();
  const TallyEntry* const old_end = old + tally.size();
  const TallyEntry* fresh = added.data();
  const TallyEntry* const fresh_end = fresh + added.size();
  TallyEntry* next = merged.data();
  // The two interleave at random, so a branch on which is next would be mispredicted.
  while (old < old_end && fresh < fresh_end) {
    const auto takes_old = static_cast<int>(!(fresh->value < old->value));
    const auto takes_fresh = static_cast<int>(!(old->value < fresh->value));
    *next++ = {std::min(old->value, fresh->value),
               old->count * takes_old + fresh->count * takes_fresh};
    old += takes_old;
    fresh += takes_fresh;
  }
  next = std::copy(fresh, fresh_end, std::copy(old, old_end, next));
  // Equal neighbours are rare: -0 beside 0, or a group whose mean has reached the next value.
  const auto is_equal = [](const TallyEntry& left, const TallyEntry& right) {
    return left.value == right.value;
  };
  TallyEntry* last = std::adjacent_find(merged.data(), next, is_equal);
  if (last != next) {
    for (const TallyEntry* entry = last + 1; entry < next; ++entry) {
      if (is_equal(*last, *entry)) {
        last->count += entry->count;
      } else {
        *++last = *entry;
      }
    }
    next = last + 1;
  }
  merged.resize(next - merged.data());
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
