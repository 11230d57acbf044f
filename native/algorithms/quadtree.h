#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/task_pool.h"

namespace lathe {

struct Position {
  float x = 0;
  float y = 0;
};

// With q = 1 / (1 + squared distance) to each other point: the sums of q² × offset, and of q.
struct Repulsion {
  Position force;
  float closeness = 0;
};

// Barnes and Hut's tree, in which a cell that looks small from a point stands for all within it.
class Quadtree {
 public:
  void build(std::span<const Position> positions);

  // A cell looks small if its side is at most `angle` times its distance; 0 gives the exact sums.
  // It must be under 0.7, or a cell could look small from inside.
  //
  // Same bits: points go through the tree in fours, by their order in it, and add cells in order.
  void repel(float angle, TaskPool& pool, std::span<Repulsion> repulsions) const;

 private:
  struct Body {
    Position position;
    int32_t row;
  };

  // In depth-first order, so a cell's first child follows it.
  struct Cell {
    Position centre;
    float squared_side;
    float count;
    int32_t next_outside;
  };

  void add_cell(std::span<Body> bodies, int depth);
  void repel_group(int64_t first, float squared_angle, std::span<Repulsion> repulsions) const;

  std::vector<Body> bodies_;
  std::vector<Cell> cells_;
};

}  // namespace lathe
