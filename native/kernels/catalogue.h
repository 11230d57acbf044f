#pragma once

// Every kernel, with its operands. Outputs are overwritten. Operands are contiguous and outputs
// do not overlap inputs, unless stated.

#include "kernels/kernel.h"

namespace lathe {

// Runs a chain of elementwise ops: see ElementChain. Any strides and element types.
std::unique_ptr<Step> plan_map(KernelCall& call);

//   left [..., rows, depth], right [..., depth, columns]  any strides
//   -> product [..., rows, columns]
//
// With the attribute `packed`, left is one matrix and right comes from plan_pack.
// Further inputs and outputs belong to an ElementChain, which runs on each finished block.
// Same bits: see simd/gemm.h.
std::unique_ptr<Step> plan_matmul(KernelCall& call);

//   [matrices, depth, columns] with any strides -> packed_shape(matrices, depth, columns)
//
// Puts right operands in the order that the micro-kernel reads, which varies by instruction set.
std::unique_ptr<Step> plan_pack(KernelCall& call);
Dims packed_shape(int64_t matrices, int64_t depth, int64_t columns);

// The kernels down to plan_spread_taps slide a Window over NHWC images. A patch is the taps times a
// group's channels.
//
//   images, packed [groups, patch, filters of a group] -> filtered images; an epilogue
//
// Same bits: each output is one chain over its patch, in rising order.
std::unique_ptr<Step> plan_convolve(KernelCall& call);

//   filtered images, packed [groups, filters of a group, patch] -> images; an epilogue
//
// The gradient by the images. Same bits: one task has all of an image, and the shape alone decides
// the order in which it adds to each pixel.
std::unique_ptr<Step> plan_convolve_backward(KernelCall& call);

//   images, filtered images -> [parts, patch, filters]
//
// The gradient by the weights, as sums over equal parts of the lines.
// Same bits: each sum is one chain over its positions, in rising order.
std::unique_ptr<Step> plan_convolve_by_weights(KernelCall& call);

// The same three with one filter for each channel. Their weights are [taps, channels], unpacked.
std::unique_ptr<Step> plan_depthwise(KernelCall& call);
std::unique_ptr<Step> plan_depthwise_backward(KernelCall& call);
std::unique_ptr<Step> plan_depthwise_by_weights(KernelCall& call);

//   images -> each window's largest value, and the first tap that holds it; an epilogue
std::unique_ptr<Step> plan_max_pool(KernelCall& call);

//   images, taps -> each window's value at its tap
std::unique_ptr<Step> plan_pick_taps(KernelCall& call);

//   values by window, taps -> images of zeros, plus each value at its tap
std::unique_ptr<Step> plan_spread_taps(KernelCall& call);

// The next two run a recurrent layer through all steps; simd/cell_step.h describes the cells. They
// take `cell`, `activation` and `reverse`. Steps beyond a series' length are neither read nor
// worked on, and their results are zero. Same bits: one task has all of a series.
//
//   x [batch, time, features], lengths int32 [batch], first state [batch, state],
//   packed input weights, packed recurrent weights, bias [gates], extra
//   -> outputs [batch, time, units], last state [batch, state]
//
// To train, add the outputs tape [batch, time, taped] and operands [batch, time, features + units +
// 1]. The latter hold each step's input, the output before it and a 1: what the weights multiply.
std::unique_ptr<Step> plan_recurrent(KernelCall& call);

//   by the outputs, by the last state, lengths, tape, packed transposed recurrent weights, extra
//   -> by the gates [batch, time, slopes], by the first state
std::unique_ptr<Step> plan_recurrent_backward(KernelCall& call);

//   [outer, count, inner] -> [outer, inner]; `op` is sum, product, max or min
//
// Same bits: the count is cut into chunks of a fixed size, whose results combine in rising order.
// Within a chunk the order is that of reduce_row when inner is 1, else that of reduce_columns.
std::unique_ptr<Step> plan_reduce(KernelCall& call);

//   [rows, columns] -> mean [columns], variance [columns]
//
// Same bits, here and below: chunks of a fixed number of rows combine in rising order, in float64.
std::unique_ptr<Step> plan_moments(KernelCall& call);

//   a [rows, columns], b [rows, columns], centre [columns]
//   -> the sums of a [columns], the sums of a * (b - centre) [columns]
std::unique_ptr<Step> plan_centred_sums(KernelCall& call);

//   logits [rows, classes] -> [rows, classes]; `log` is 1 for log-probabilities
std::unique_ptr<Step> plan_softmax(KernelCall& call);

//   logits [rows, classes], labels int32 [rows]
//   -> loss [rows], slope [rows, classes] (the loss's derivative by the logits)
std::unique_ptr<Step> plan_softmax_cross_entropy(KernelCall& call);

//   source [outer, size, inner], indices int32 [count] -> [outer, count, inner]
std::unique_ptr<Step> plan_gather(KernelCall& call);

//   updates [outer, count, inner], indices int32 [count] -> [outer, size, inner]
//
// Starts from zero. Same bits: updates are added in rising order.
std::unique_ptr<Step> plan_scatter_add(KernelCall& call);

//   source [outer, size, inner], indices int32 [count], updates [outer, count, inner]
//   -> [outer, size, inner]: the source, with updates in place of entries; the last one wins
std::unique_ptr<Step> plan_scatter(KernelCall& call);

//   float or int64 [outer, count, inner] -> the running sums; `reverse` is 1 to start at the end
//
// Same bits: one task adds each line's values in turn.
std::unique_ptr<Step> plan_cumsum(KernelCall& call);

//   [outer, count, inner] -> int32 [outer, inner]
//
// The index of the first NaN, else of the first maximum if `largest` is 1, or minimum if it is 0.
std::unique_ptr<Step> plan_arg_extreme(KernelCall& call);

//   [rows, count] -> int32 [rows, count]; `descending` is 0 or 1; stable, with NaN last
std::unique_ptr<Step> plan_argsort(KernelCall& call);

//   float64 [count, size, size] -> values [count, size], vectors [count, size, size]
//
// Decomposes the mean of each matrix and its transpose. Values rise. Each vector is a row, whose
// entry of largest magnitude is positive. A value that is not finite is a DataError.
// Same bits: one thread, and no rounding but that of basic arithmetic and square roots.
std::unique_ptr<Step> plan_eigh(KernelCall& call);

//   images [count, height, width, channels], maps [count, 3, 3] -> the images, resampled
//
// A map takes a result's pixel (x, y, 1), counted from the centre, to its place in the source.
// Bilinear; beyond the edge, the nearest edge pixel. Same bits: each pixel is worked out alone.
std::unique_ptr<Step> plan_warp(KernelCall& call);

//   uint8 [height, width, channels]
//   -> uint8 [newHeight, newWidth, channels], scratch uint8 [height, newWidth, channels]
//
// A triangle filter, widened when shrinking so that every pixel counts; across, then down.
// Same bits: weights and sums are integers.
std::unique_ptr<Step> plan_resize_image(KernelCall& call);

//   key float64 [2] (seed, step) -> any shape
//
// `distribution` is uniform (from 0 up to 1) or normal, and `purpose` picks the stream.
std::unique_ptr<Step> plan_random(KernelCall& call);

//   any view -> float64 []: its number of elements, which is how a symbolic size becomes a value
std::unique_ptr<Step> plan_count(KernelCall& call);

//   test bool []; runs the first block if it is true, else the second
std::unique_ptr<Step> plan_if(KernelCall& call);

//   test bool []; the first block sets the test, and the second runs while it holds
//
// More than `maxIterations` rounds is a DataError. To record the loop, add inputs [size] and the
// outputs rounds int32 [], then a tape [maxIterations, size] for each. Row r holds the input as
// round r found it, and unused rows are zero.
std::unique_ptr<Step> plan_while(KernelCall& call);

}  // namespace lathe
