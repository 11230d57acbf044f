#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "algorithms/affinities.h"
#include "algorithms/k_means.h"
#include "algorithms/tsne.h"
#include "runtime/error.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

constexpr int64_t kRows = 400;
constexpr int64_t kWidth = 18;
constexpr int64_t kBlobs = 3;

struct Crew {
  explicit Crew(const Engine& engine = {})
      : pool(engine.threads), workers{pool, *engine.routines, stop} {}

  TaskPool pool;
  std::atomic<bool> stop = false;
  Workers workers;
};

// Row r is in blob r % 3, which uses every third column.
std::vector<float> blob_values() {
  std::vector<float> values(kRows * kWidth);
  for (int64_t index = 0; index < std::ssize(values); ++index) {
    if (index / kWidth % kBlobs == index % kBlobs) {
      values[index] = static_cast<float>(1 + uniform_draw(1, 0, index));
    }
  }
  return values;
}

Points blobs(bool is_sparse) {
  const std::vector<float> dense = blob_values();
  if (!is_sparse) {
    return {kRows, kWidth, dense};
  }
  std::vector<float> values;
  std::vector<int32_t> offsets{0};
  std::vector<int32_t> columns;
  for (int64_t row = 0; row < kRows; ++row) {
    for (auto column = static_cast<int32_t>(row % kBlobs); column < kWidth; column += kBlobs) {
      values.push_back(dense[row * kWidth + column]);
      columns.push_back(column);
    }
    offsets.push_back(static_cast<int32_t>(values.size()));
  }
  return {kRows, kWidth, values, offsets, columns};
}

float squared_gap(Position a, Position b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

TEST(Points, RefusesBadLayoutsAndValues) {
  EXPECT_THROW(Points(2, 2, {1, 2, 3}), Error);
  EXPECT_THROW(Points(0, 2, {}), Error);
  EXPECT_THROW(Points(2, 2, {1}, {0, 2, 1}, {0}), Error);
  EXPECT_THROW(Points(1, 2, {1}, {0, 1}, {2}), Error);
  EXPECT_THROW(Points(1, 1, {std::numeric_limits<float>::quiet_NaN()}), DataError);
  EXPECT_THROW(Points(1, 1, {1e30F}), DataError);
}

TEST(KMeans, FindsTheBlobsAndTheirInertia) {
  const std::vector<float> values = blob_values();
  double expected = 0;
  for (int64_t column = 0; column < kWidth; ++column) {
    double sum = 0;
    double count = 0;
    for (int64_t row = column % kBlobs; row < kRows; row += kBlobs, ++count) {
      const double value = values[row * kWidth + column];
      sum += value;
      expected += value * value;
    }
    expected -= sum * sum / count;
  }
  for (const bool is_sparse : {false, true}) {
    const Clustering found = k_means(blobs(is_sparse), {kBlobs, 3, 0, false}, Crew().workers);
    EXPECT_NEAR(found.inertia, expected, 1e-4 * expected);
    for (int64_t row = 0; row < kRows; ++row) {
      ASSERT_EQ(found.labels[row], found.labels[row % kBlobs]);
    }
  }
}

TEST(KMeans, KeepsSphericalCentresAtUnitLength) {
  const Clustering found = k_means({2, 2, {1, 0, 0, 1}}, {1, 1, 0, true}, Crew().workers);
  EXPECT_NEAR(found.squared_distances[0], 2 - std::sqrt(2.0), 1e-6);
}

TEST(KMeans, MakesNoMoreClustersThanDistinctPoints) {
  const Points points(5, 1, {1, 1, 7, 7, 7});
  const Clustering found = k_means(points, {4, 2, 0, false}, Crew().workers);
  EXPECT_EQ(std::set(found.labels.begin(), found.labels.end()).size(), 2U);
  EXPECT_EQ(found.inertia, 0);
  EXPECT_THROW(k_means(points, {6, 1, 0, false}, Crew().workers), Error);
}

TEST(Silhouette, MatchesAWorkedExample) {
  const std::vector<int32_t> labels{0, 0, 1};
  const double found = mean_silhouette({3, 1, {0, 1, 5}}, labels, false, Crew().workers);
  EXPECT_NEAR(found, (4.0 / 5 + 3.0 / 4 + 0) / 3, 1e-9);
}

TEST(Affinities, AreSymmetricAndAddUpToOne) {
  const Affinities found = find_affinities(blobs(true), 10, Crew().workers);
  std::vector<float> matrix(kRows * kRows);
  double total = 0;
  for (int64_t row = 0; row < kRows; ++row) {
    for (int64_t at = found.offsets[row]; at < found.offsets[row + 1]; ++at) {
      const auto [neighbour, probability] = found.entries[at];
      ASSERT_EQ(neighbour % kBlobs, row % kBlobs);
      matrix[row * kRows + neighbour] = probability;
      total += probability;
    }
  }
  EXPECT_NEAR(total, 1, 1e-5);
  for (int64_t index = 0; index < std::ssize(matrix); ++index) {
    ASSERT_EQ(matrix[index], matrix[index % kRows * kRows + index / kRows]);
  }
}

TEST(Quadtree, IsExactAtAngleZeroAndCloseAtAHalf) {
  std::vector<Position> positions;
  positions.reserve(303);
  for (int index = 0; index < 303; ++index) {
    // The last three repeat the first.
    positions.push_back({static_cast<float>(20 * uniform_draw(2, 0, index % 300)),
                         static_cast<float>(20 * uniform_draw(2, 1, index % 300))});
  }
  Quadtree tree;
  tree.build(positions);
  TaskPool pool(1);
  std::vector<Repulsion> found(positions.size());
  for (const auto& [angle, tolerance] : {std::pair{0.0F, 1e-4}, std::pair{0.5F, 0.03}}) {
    tree.repel(angle, pool, found);
    for (size_t row = 0; row < positions.size(); ++row) {
      double closeness = -1;
      double force_y = 0;
      for (const Position& other : positions) {
        const double q = 1 / (1 + squared_gap(positions[row], other));
        closeness += q;
        force_y += q * q * (positions[row].y - other.y);
      }
      ASSERT_NEAR(found[row].closeness, closeness, tolerance * closeness);
      ASSERT_NEAR(found[row].force.y, force_y, 3 * tolerance);
    }
  }
}

TEST(Tsne, PutsEachPointBesideOneOfItsBlob) {
  const std::vector<Position> places = tsne(blobs(false), {15, 100, 0}, Crew().workers);
  for (int64_t row = 0; row < kRows; ++row) {
    int64_t nearest = row == 0 ? 1 : 0;
    for (int64_t other = 0; other < kRows; ++other) {
      const float least = squared_gap(places[row], places[nearest]);
      nearest = other != row && squared_gap(places[row], places[other]) < least ? other : nearest;
    }
    ASSERT_EQ(nearest % kBlobs, row % kBlobs);
  }
}

TEST(Tsne, PlacesFewAndEqualPoints) {
  for (const int64_t rows : {1, 2, 3, 40}) {
    const Points points(rows, 2, std::vector<float>(2 * rows, 1));
    for (const Position& place : tsne(points, {1, 1000, 0}, Crew().workers)) {
      ASSERT_TRUE(std::isfinite(place.x) && std::isfinite(place.y)) << rows;
    }
  }
}

TEST(Clustering, GivesTheSameBitsOnEveryEngine) {
  for (const bool is_sparse : {false, true}) {
    const Points points = blobs(is_sparse);
    const auto run = [&](const Engine& engine) {
      Crew crew(engine);
      std::vector<float> all = k_means(points, {7, 1, 5, false}, crew.workers).squared_distances;
      for (const Position& place : tsne(points, {2, 8, 5}, crew.workers)) {
        all.insert(all.end(), {place.x, place.y});
      }
      return all;
    };
    const std::vector<float> expected = run({});
    for (const Engine& engine : all_engines()) {
      EXPECT_EQ(run(engine), expected) << engine.name();
    }
  }
}

TEST(Clustering, StopsWhenAsked) {
  Crew crew;
  crew.stop = true;
  EXPECT_THROW(k_means(blobs(false), {}, crew.workers), Error);
  EXPECT_THROW(tsne(blobs(true), {}, crew.workers), Error);
}

}  // namespace
}  // namespace lathe::test
