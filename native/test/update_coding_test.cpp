#include "algorithms/update_coding.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "runtime/error.h"

namespace lathe {
namespace {

using Bytes = std::vector<uint8_t>;
using Floats = std::vector<float>;

constexpr std::array kEncodings{Encoding::kDense, Encoding::kFixed, Encoding::kAdaptive,
                                Encoding::kTargetSparsity, Encoding::kTopK};

struct Coder {
  Coder(EncoderSetup given, std::vector<Segment> runs, float threshold = 1)
      : setup(given),
        segments(std::move(runs)),
        residual(segments.back().offset + segments.back().length),
        thresholds(segments.size(), threshold) {}

  Bytes encode(const Floats& gradients) {
    return encode_update(setup, segments, gradients, 1, step++, {residual, thresholds});
  }

  [[nodiscard]] Floats decode(const Bytes& bytes) const {
    Floats total(residual.size());
    add_update(bytes, segments, 1, total);
    return total;
  }

  EncoderSetup setup;
  std::vector<Segment> segments;
  Floats residual;
  Floats thresholds;
  uint64_t step = 0;
};

Floats noise(size_t count, std::mt19937& random) {
  Floats values(count);
  std::normal_distribution<float> normal;
  std::ranges::generate(values, [&] { return normal(random); });
  return values;
}

TEST(UpdateCoding, WritesTheDocumentedBits) {
  Coder coder({Encoding::kFixed}, {{0, 8}});
  const Bytes bytes = coder.encode({0, 3, 0.5F, 0, 0, 0, 0, -1});
  // The count 2 in 4 bits and the unit 1.25 in 15. Then a gap of 1, a doubling and plus as
  // 1 10 01 0, and a gap of 5, no doubling and minus as 01 10 1 1.
  EXPECT_EQ(bytes, (Bytes{0x11, 0x02, 0xFA, 0x9B, 0x6C}));
  EXPECT_EQ(coder.decode(bytes), (Floats{0, 2.5F, 0, 0, 0, 0, 0, -1.25F}));
  EXPECT_EQ(coder.residual, (Floats{0, 0.5F, 0.5F, 0, 0, 0, 0, 0.25F}));
}

TEST(UpdateCoding, WhatIsSentAndWhatIsLeftAddUpToTheGradients) {
  for (const Encoding encoding : kEncodings) {
    std::mt19937 random(1);
    Coder coder({encoding, 0.05}, {{0, 1}, {1, 40}, {41, 1500}});
    Floats owed(1541);
    for (int step = 0; step < 10; ++step) {
      const Floats gradients = noise(owed.size(), random);
      const Floats sent = coder.decode(coder.encode(gradients));
      for (size_t index = 0; index < owed.size(); ++index) {
        owed[index] += gradients[index] - sent[index];
        ASSERT_NEAR(owed[index], coder.residual[index], 1e-4);
      }
    }
  }
}

TEST(UpdateCoding, ThresholdsFindTheDensity) {
  for (const Encoding encoding : {Encoding::kAdaptive, Encoding::kTargetSparsity}) {
    std::mt19937 random(2);
    Coder coder({encoding, 0.1}, {{0, 4096}}, 1e-3F);
    Bytes bytes;
    for (int step = 0; step < 80; ++step) {
      bytes = coder.encode(noise(4096, random));
    }
    EXPECT_NEAR(4096 - std::ranges::count(coder.decode(bytes), 0.0F), 410, 100);
    EXPECT_LT(bytes.size(), 4096 * 4 / 35);
  }
}

TEST(UpdateCoding, TopKSendsTheLargestAndBreaksTiesByPlace) {
  Coder coder({Encoding::kTopK, 0.5}, {{0, 6}});
  EXPECT_EQ(coder.decode(coder.encode({2, 1, -2, 2, 0, -7})), (Floats{2, 0, -2, 0, 0, -7}));
}

TEST(UpdateCoding, CrossesLongGaps) {
  Floats gradients(5000);
  std::fill_n(gradients.end() - 2000, 2000, 2.5F);
  Coder coder({Encoding::kFixed}, {{0, 5000}});
  EXPECT_EQ(coder.decode(coder.encode(gradients)), gradients);
}

TEST(UpdateCoding, ClipsTheResidual) {
  Coder coder({Encoding::kFixed, 1, 0.5F}, {{0, 4}});
  coder.encode({1, 1, 1, -21});
  EXPECT_EQ(coder.residual, (Floats{-1.5F, -1.5F, -1.5F, 1.5F}));
}

TEST(UpdateCoding, PassesOnValuesThatAreNotFinite) {
  for (const Encoding encoding : kEncodings) {
    Coder coder({encoding, 0.5}, {{0, 3}});
    EXPECT_TRUE(std::isnan(coder.decode(coder.encode({1, NAN, 2}))[1]));
  }
}

TEST(UpdateCoding, RefusesCutAndLengthenedUpdatesAndOtherVersions) {
  for (const Encoding encoding : kEncodings) {
    std::mt19937 random(3);
    Coder coder({encoding, 0.3}, {{0, 9}, {12, 20}});
    Bytes bytes = coder.encode(noise(32, random));
    for (auto end = bytes.begin(); end != bytes.end(); ++end) {
      EXPECT_THROW((void)coder.decode({bytes.begin(), end}), DataError);
    }
    bytes.push_back(0);
    EXPECT_THROW((void)coder.decode(bytes), DataError);
    bytes.pop_back();
    bytes[0] += 0x10;
    EXPECT_THROW((void)coder.decode(bytes), DataError);
  }
}

TEST(UpdateCoding, DamagedUpdatesStayWithinTheSegments) {
  std::mt19937 random(4);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    Coder coder({kEncodings.at(trial % kEncodings.size()), 0.3}, {{0, 9}, {12, 20}});
    Bytes bytes = coder.encode(noise(32, random));
    bytes[random() % bytes.size()] = random();
    Floats total(32);
    try {
      add_update(bytes, coder.segments, 1, total);
    } catch (const DataError&) {
      ++refused;
    }
    ASSERT_EQ(Floats(total.begin() + 9, total.begin() + 12), Floats(3));
  }
  EXPECT_GT(refused, 100);
}

TEST(UpdateCoding, RefusesSegmentsOutsideTheBuffer) {
  Coder coder({Encoding::kDense}, {{2, 3}});
  EXPECT_THROW(coder.encode(Floats(4)), Error);
}

}  // namespace
}  // namespace lathe
