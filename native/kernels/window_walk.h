#pragma once

#include <algorithm>

#include "kernels/scratch.h"
#include "kernels/window.h"

namespace lathe {

// Finds the windows of a few lines at a time, as offsets into the images. No patch is ever copied:
// where windows leave the images, only the rows that they cover are, with a margin around them.
template <typename T>
class WindowWalk {
 public:
  enum class Use { kRead, kAddTo };

  // A block of lines holds about `positions`, and at least one line.
  WindowWalk(const Window& window, int64_t positions, Use use, ScratchPlan& scratch)
      : window_(window),
        is_padded_(window.down.leaves_image() || window.across.leaves_image()),
        height_(is_padded_ ? window.down.extent() : window.down.pixels),
        row_values_(checked_multiply(is_padded_ ? window.across.extent() : window.across.pixels,
                                     window.channels)),
        block_lines_(std::max<int64_t>(positions / window.across.positions, 1)) {
    checked_multiply(checked_multiply(height_, row_values_), std::max<int64_t>(window.images, 1));
    if (block_lines_ >= window.down.positions) {
      block_lines_ -= block_lines_ % window.down.positions;
    }
    corners_ = scratch.add<int64_t>(block_positions());
    // A block that crosses into another image takes in a window's reach once more.
    const int64_t images_met = divide_up(block_lines_, window.down.positions) + 1;
    const int64_t block_rows = block_lines_ * window.down.stride + images_met * window.down.reach();
    const int64_t padded_rows = use == Use::kRead ? block_rows : height_;
    padded_ = scratch.add<T>(is_padded_ ? checked_multiply(padded_rows, row_values_) : 0);
    for (int64_t down = 0; down < window.down.taps; ++down) {
      for (int64_t across = 0; across < window.across.taps; ++across) {
        taps_.push_back(down * window.down.dilation * row_values_ +
                        across * window.across.dilation * window.channels);
      }
    }
  }

  [[nodiscard]] int64_t block_positions() const { return block_lines_ * window_.across.positions; }

  // The offset of each value under a window, if `count` channels of each pixel are taken.
  [[nodiscard]] Dims patch_offsets(int64_t count) const {
    Dims offsets;
    for (const int64_t tap : taps_) {
      for (int64_t channel = 0; channel < count; ++channel) {
        offsets.push_back(tap + channel);
      }
    }
    return offsets;
  }

  // Calls `visit(windows, first position)` for each block of the lines from `begin` to `end`.
  template <typename Visit>
  void read(T* images, T margin, int64_t begin, int64_t end, std::byte* scratch,
            const Visit& visit) const {
    for (int64_t line = begin; line < end; line += block_lines_) {
      const int64_t stop = std::min(line + block_lines_, end);
      const int64_t first_row = is_padded_ ? top_row_of(line) : 0;
      T* const pixels = is_padded_ ? padded_.in(scratch) : images;
      if (is_padded_) {
        pad(images, margin, first_row, top_row_of(stop - 1) + window_.down.reach(), pixels);
      }
      visit(windows_of(pixels, first_row, line, stop, scratch), line * window_.across.positions);
    }
  }

  // Makes one image from zeros and what `visit(windows, first position)` adds to its windows.
  template <typename Visit>
  void add_to(T* images, int64_t image, std::byte* scratch, const Visit& visit) const {
    T* const result = images + image * window_.values_per_image();
    T* const pixels = is_padded_ ? padded_.in(scratch) : result;
    std::fill_n(pixels, height_ * row_values_, T{});
    const int64_t end = (image + 1) * window_.down.positions;
    for (int64_t line = image * window_.down.positions; line < end; line += block_lines_) {
      const int64_t stop = std::min(line + block_lines_, end);
      visit(windows_of(pixels, image * height_, line, stop, scratch),
            line * window_.across.positions);
    }
    if (is_padded_) {
      crop(pixels, result);
    }
  }

 private:
  // Rows are numbered through the batch, margins included.
  [[nodiscard]] int64_t top_row_of(int64_t line) const {
    const int64_t image = line / window_.down.positions;
    return image * height_ + (line - image * window_.down.positions) * window_.down.stride;
  }

  Windows<T> windows_of(T* pixels, int64_t first_row, int64_t begin, int64_t end,
                        std::byte* scratch) const {
    int64_t* corner = corners_.in(scratch);
    const int64_t across = window_.across.positions;
    const int64_t step = window_.across.stride * window_.channels;
    for (int64_t line = begin; line < end; ++line) {
      const int64_t start = (top_row_of(line) - first_row) * row_values_;
      for (int64_t position = 0; position < across; ++position) {
        *corner++ = start + position * step;
      }
    }
    return {{pixels, corners_.in(scratch), taps_.data()},
            (end - begin) * across,
            window_.taps(),
            window_.channels};
  }

  [[nodiscard]] int64_t left_margin() const {
    return std::min(window_.across.padding * window_.channels, row_values_);
  }
  [[nodiscard]] int64_t image_row_values() const {
    return window_.across.pixels * window_.channels;
  }
  // The values of an image's row that some window reaches.
  [[nodiscard]] int64_t values_reached() const {
    return std::min(image_row_values(), row_values_ - left_margin());
  }

  void pad(const T* images, T margin, int64_t first_row, int64_t end_row, T* out) const {
    const int64_t left = left_margin();
    const int64_t count = values_reached();
    for (int64_t row = first_row; row < end_row; ++row, out += row_values_) {
      const int64_t image = row / height_;
      const int64_t y = row - image * height_ - window_.down.padding;
      if (y < 0 || y >= window_.down.pixels) {
        std::fill_n(out, row_values_, margin);
        continue;
      }
      std::fill_n(out, left, margin);
      std::copy_n(images + (image * window_.down.pixels + y) * image_row_values(), count,
                  out + left);
      std::fill(out + left + count, out + row_values_, margin);
    }
  }

  void crop(const T* padded, T* image) const {
    for (int64_t y = 0; y < window_.down.pixels; ++y, image += image_row_values()) {
      const int64_t row = y + window_.down.padding;
      const int64_t count = row < height_ ? values_reached() : 0;
      if (count > 0) {
        std::copy_n(padded + row * row_values_ + left_margin(), count, image);
      }
      std::fill(image + count, image + image_row_values(), T{});
    }
  }

  Window window_;
  bool is_padded_;
  // Of an image as the windows see it.
  int64_t height_;
  int64_t row_values_;
  int64_t block_lines_;
  Dims taps_;
  ScratchArray<int64_t> corners_;
  ScratchArray<T> padded_;
};

}  // namespace lathe
