#pragma once

#include <algorithm>
#include <cstring>

#include "kernels/element_ops.h"
#include "kernels/window.h"

namespace lathe {

// What the three directions of a convolution share.
struct Convolution {
  Window window;
  int64_t channels;
  int64_t filters;
  int64_t groups;

  [[nodiscard]] int64_t group_channels() const { return channels / groups; }
  [[nodiscard]] int64_t group_filters() const { return filters / groups; }
  // The values under the window that one filter sees.
  [[nodiscard]] int64_t patch_size() const { return window.taps() * group_channels(); }
};

// Convolution as matrix products. A block of patches, small enough for L2, is laid out in scratch
// memory at a time, so no buffer ever holds them all. Each method works on a range of positions.
template <typename T>
class PatchConvolution {
 public:
  PatchConvolution(const KernelCall& call, const Convolution& shape)
      : shape_(shape),
        routines_(call.typed_routines<T>()),
        add_(find_element_op<T>("add", call.routines).routine),
        patch_(shape.patch_size()),
        block_(std::clamp<int64_t>(kBlockValues / patch_ / kTileMultiple, 1, 10) * kTileMultiple),
        patches_room_(round_up(checked_multiply(block_, patch_), kWidestLanes)) {
    const int64_t product_room =
        checked_multiply(std::min(shape.group_filters(), kMostRows), kMostColumns);
    call.pool.reserve_scratch(
        checked_multiply(patches_room_ + kPackingRoom + product_room, sizeof(T)));
  }

  // The positions that are worked on at a time.
  [[nodiscard]] int64_t block() const { return block_; }

  // At most one block.
  void forward(const T* images, const T* weights, T* out, int64_t begin, int64_t end,
               T* scratch) const {
    for (int64_t group = 0; group < shape_.groups; ++group) {
      const int64_t filter = group * shape_.group_filters();
      const Matrix<const T> patches = lay_out(images, group, begin, end, scratch);
      for (int64_t first = 0; first < shape_.group_filters(); first += kMostColumns) {
        const int64_t columns = std::min(shape_.group_filters() - first, kMostColumns);
        routines_.gemm({patches,
                        {weights + filter + first, shape_.filters, 1},
                        {out + begin * shape_.filters + filter + first, shape_.filters, 1},
                        end - begin,
                        columns,
                        patch_},
                       scratch + patches_room_);
      }
    }
  }

  // `turned_weights` is [filters, patch]. Adds to `images`.
  void backward(const T* slopes, const T* turned_weights, T* images, int64_t begin, int64_t end,
                T* scratch) const {
    for (int64_t start = begin; start < end; start += block_) {
      const int64_t stop = std::min(start + block_, end);
      for (int64_t group = 0; group < shape_.groups; ++group) {
        const int64_t filter = group * shape_.group_filters();
        for (int64_t first = 0; first < patch_; first += kMostColumns) {
          routines_.gemm({{slopes + start * shape_.filters + filter, shape_.filters, 1},
                          {turned_weights + filter * patch_ + first, patch_, 1},
                          {scratch + first, patch_, 1},
                          stop - start,
                          std::min(patch_ - first, kMostColumns),
                          shape_.group_filters()},
                         scratch + patches_room_);
        }
        for_each_piece(group, start, stop,
                       [&](int64_t in_patches, int64_t in_images, int64_t count) {
                         accumulate(images + in_images, scratch + in_patches, count);
                       });
      }
    }
  }

  // Adds to `turned_sums`, which is [filters, patch].
  void by_weights(const T* images, const T* slopes, T* turned_sums, int64_t begin, int64_t end,
                  T* scratch) const {
    for (int64_t start = begin; start < end; start += block_) {
      const int64_t stop = std::min(start + block_, end);
      for (int64_t group = 0; group < shape_.groups; ++group) {
        const Matrix<const T> patches = lay_out(images, group, start, stop, scratch);
        const int64_t last_filter = (group + 1) * shape_.group_filters();
        for (int64_t filter = group * shape_.group_filters(); filter < last_filter;
             filter += kMostRows) {
          const Matrix<const T> turned_slopes{slopes + start * shape_.filters + filter, 1,
                                              shape_.filters};
          add_product({turned_slopes,
                       patches,
                       {turned_sums + filter * patch_, patch_, 1},
                       std::min(last_filter - filter, kMostRows),
                       patch_,
                       stop - start},
                      scratch + patches_room_);
        }
      }
    }
  }

 private:
  static constexpr int64_t kBlockValues = 48000;
  // Whole tiles on every instruction set, so that all cut the positions alike.
  static constexpr int64_t kTileMultiple = 24;
  static constexpr int64_t kMostRows = 240;
  static constexpr int64_t kMostColumns = 192;
  static constexpr int64_t kPackingRoom = (kMostRows + kMostColumns) * kGemmSliceDepth;

  // Calls `visit(place in the block's patches, place in the images, count)` for each run of values.
  template <typename Visit>
  void for_each_piece(int64_t group, int64_t begin, int64_t end, const Visit& visit) const {
    const int64_t width = shape_.group_channels();
    if (shape_.groups == 1) {
      shape_.window.for_each_run(
          begin, end, [&](int64_t position, int64_t tap, int64_t pixel, int64_t count) {
            visit((position - begin) * patch_ + tap * width, pixel * width, count * width);
          });
      return;
    }
    shape_.window.for_each_tap(begin, end, [&](int64_t position, int64_t tap, int64_t pixel) {
      visit((position - begin) * patch_ + tap * width, pixel * shape_.channels + group * width,
            width);
    });
  }

  Matrix<const T> lay_out(const T* images, int64_t group, int64_t begin, int64_t end,
                          T* patches) const {
    // The pieces come in rising order, so the gaps between them are the padding.
    int64_t filled = 0;
    for_each_piece(group, begin, end, [&](int64_t in_patches, int64_t in_images, int64_t count) {
      if (filled != in_patches) {
        std::fill(patches + filled, patches + in_patches, T{});
      }
      copy(patches + in_patches, images + in_images, count);
      filled = in_patches + count;
    });
    std::fill(patches + filled, patches + (end - begin) * patch_, T{});
    return {patches, patch_, 1};
  }

  // A first layer's runs are a few values long, where a call of memcpy costs more than the copy.
  static void copy(T* out, const T* source, int64_t count) {
    if (count >= 4 && count <= 8) {
      std::memcpy(out, source, 4 * sizeof(T));
      std::memcpy(out + count - 4, source + count - 4, 4 * sizeof(T));
    } else {
      std::memcpy(out, source, count * sizeof(T));
    }
  }

  void accumulate(T* sums, const T* terms, int64_t count) const {
    const int64_t whole = count & ~(routines_.lanes - 1);
    const Stream<T> right{terms, -1};
    add_(sums, {sums, -1}, right, right, whole);
    for (int64_t at = whole; at < count; ++at) {
      sums[at] += terms[at];
    }
  }

  void add_product(const GemmBlock<T>& whole, T* scratch) const {
    T* const product = scratch + kPackingRoom;
    for (int64_t first = 0; first < whole.columns; first += kMostColumns) {
      GemmBlock<T> part = whole;
      part.right.data += first;
      part.columns = std::min(whole.columns - first, kMostColumns);
      part.product = {product, kMostColumns, 1};
      routines_.gemm(part, scratch);
      for (int64_t row = 0; row < whole.rows; ++row) {
        accumulate(whole.product.data + row * whole.product.row_stride + first,
                   product + row * kMostColumns, part.columns);
      }
    }
  }

  Convolution shape_;
  TypedRoutines<T> routines_;
  ElementRoutine<T> add_;
  int64_t patch_;
  int64_t block_;
  int64_t patches_room_;
};

}  // namespace lathe
