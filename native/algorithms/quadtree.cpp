#include "algorithms/quadtree.h"

#include <algorithm>
#include <array>

namespace lathe {
namespace {

constexpr int64_t kGroup = 4;
constexpr int64_t kBodiesPerTask = 32 * kGroup;
// Points that are still together so far down count as one place.
constexpr int kDeepest = 48;

using Lanes = float __attribute__((vector_size(kGroup * sizeof(float))));
using Halves = uint64_t __attribute__((vector_size(sizeof(Lanes))));

}  // namespace

void Quadtree::build(std::span<const Position> positions) {
  bodies_.clear();
  for (int32_t row = 0; row < std::ssize(positions); ++row) {
    bodies_.push_back({positions[row], row});
  }
  cells_.clear();
  add_cell(bodies_, 0);
}

void Quadtree::add_cell(std::span<Body> bodies, int depth) {
  Position low = bodies.front().position;
  Position high = low;
  double sum_x = 0;
  double sum_y = 0;
  for (const auto& [at, row] : bodies) {
    low = {std::min(low.x, at.x), std::min(low.y, at.y)};
    high = {std::max(high.x, at.x), std::max(high.y, at.y)};
    sum_x += at.x;
    sum_y += at.y;
  }
  const auto count = static_cast<float>(bodies.size());
  const float side = depth < kDeepest ? std::max(high.x - low.x, high.y - low.y) : 0;
  const size_t index = cells_.size();
  const Position centre{static_cast<float>(sum_x / count), static_cast<float>(sum_y / count)};
  cells_.push_back({centre, side * side, count, 0});

  if (side > 0) {
    // Not std::partition, whose order differs between standard libraries.
    const auto split = [](Body* first, Body* last, float Position::*axis, float middle) {
      Body* boundary = first;
      for (Body* body = first; body != last; ++body) {
        const bool is_below = body->position.*axis < middle;
        std::swap(*boundary, *body);
        boundary += is_below ? 1 : 0;
      }
      return boundary;
    };
    const Position middle{low.x + side / 2, low.y + side / 2};
    Body* const first = bodies.data();
    Body* const last = first + bodies.size();
    Body* const half = split(first, last, &Position::x, middle.x);
    const std::array edges{first, split(first, half, &Position::y, middle.y), half,
                           split(half, last, &Position::y, middle.y), last};
    for (size_t quadrant = 0; quadrant + 1 < edges.size(); ++quadrant) {
      if (edges[quadrant] != edges[quadrant + 1]) {
        add_cell({edges[quadrant], edges[quadrant + 1]}, depth + 1);
      }
    }
  }
  cells_[index].next_outside = static_cast<int32_t>(cells_.size());
}

void Quadtree::repel(float angle, TaskPool& pool, std::span<Repulsion> repulsions) const {
  const int64_t count = std::ssize(bodies_);
  pool.run(divide_up(count, kBodiesPerTask), [&](int64_t task, std::byte*) {
    const int64_t end = std::min(count, (task + 1) * kBodiesPerTask);
    for (int64_t first = task * kBodiesPerTask; first < end; first += kGroup) {
      repel_group(first, angle * angle, repulsions);
    }
  });
}

void Quadtree::repel_group(int64_t first, float squared_angle,
                           std::span<Repulsion> repulsions) const {
  const int64_t members = std::min(kGroup, std::ssize(bodies_) - first);
  Lanes x{};
  Lanes y{};
  for (int64_t lane = 0; lane < kGroup; ++lane) {
    const Position& at = bodies_[first + std::min(lane, members - 1)].position;
    x[lane] = at.x;
    y[lane] = at.y;
  }
  Lanes force_x{};
  Lanes force_y{};
  Lanes closeness{};
  for (int64_t index = 0; index < std::ssize(cells_);) {
    const Cell& cell = cells_[index];
    const Lanes dx = x - cell.centre.x;
    const Lanes dy = y - cell.centre.y;
    const Lanes squared = dx * dx + dy * dy;
    const auto looks_large = reinterpret_cast<Halves>(squared * squared_angle < cell.squared_side);
    if ((looks_large[0] | looks_large[1]) != 0) {
      ++index;
      continue;
    }
    const Lanes q = 1.0F / (1.0F + squared);
    const Lanes all_q = q * cell.count;
    closeness += all_q;
    force_x += all_q * q * dx;
    force_y += all_q * q * dy;
    index = cell.next_outside;
  }
  for (int64_t lane = 0; lane < members; ++lane) {
    // Each point has also met itself, with q = 1 and no force.
    repulsions[bodies_[first + lane].row] = {{force_x[lane], force_y[lane]}, closeness[lane] - 1};
  }
}

}  // namespace lathe
