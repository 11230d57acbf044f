#pragma once

// The operands that each kernel accepts. Wholly random ones would seldom get past its checks.

#include <string_view>

namespace lathe::fuzz {

// An operand is a type, a colon and a letter for each axis. The types are f (the instruction's
// float type), a (its type of any kind), i (int32), d (float64), u (uint8) and b (bool).
// program_maker.h gives the letters their sizes.
struct Signature {
  std::string_view kernel;
  std::string_view inputs;
  std::string_view outputs;
  bool takes_epilogue = false;
};

constexpr Signature kSignatures[] = {
    {"argExtreme", "a:abc", "i:ac"},
    {"argsort", "a:ab", "i:ab"},
    {"centredSums", "f:ab f:ab f:b", "f:b f:b"},
    {"convolve", "f:nhwm f:gpR", "f:nyxk", true},
    {"convolveBackward", "f:nyxk f:grP", "f:nhwm", true},
    {"convolveByWeights", "f:nhwm f:nyxk", "f:epk"},
    {"count", "a:ab", "d:"},
    {"cumsum", "a:abc", "a:abc"},
    {"depthwise", "f:nhwm f:tm", "f:nyxm", true},
    {"depthwiseBackward", "f:nyxm f:tm", "f:nhwm", true},
    {"depthwiseByWeights", "f:nhwm f:nyxm", "f:etm"},
    {"eigh", "d:nee", "d:ne d:nee"},
    {"gather", "a:abc i:e", "a:aec"},
    {"if", "b:", ""},
    {"map", "a:abc f:abc", "a:abc"},
    {"map", "f:a f:a", "f:a"},
    {"matmul", "f:ab f:bc", "f:ac", true},
    {"matmul", "f:nab f:nbc", "f:nac", true},
    {"matmul", "f:ab f:1bC", "f:ac", true},
    {"maxPool", "f:nhwm", "f:nyxm f:nyxm", true},
    {"moments", "f:ab", "f:b f:b"},
    {"pack", "f:nbc", "f:nbC"},
    {"pickTaps", "f:nhwm f:nyxm", "f:nyxm"},
    {"random", "d:2", "f:ab"},
    {"recurrent", "f:nec i:n f:nS f:1cH f:1uH f:G f:E", "f:neu f:nS"},
    {"recurrent", "f:nec i:n f:nS f:1cH f:1uH f:G f:E", "f:neu f:nS f:neT f:neO"},
    {"recurrentBackward", "f:neu f:nS i:n f:neT f:1GU f:E", "f:neL f:nS"},
    {"reduce", "a:abc", "a:ac"},
    {"resizeImage", "u:hwe", "u:yxe u:hxe"},
    {"scatter", "a:abc i:e a:aec", "a:abc"},
    {"scatterAdd", "a:aec i:e", "a:abc"},
    {"softmax", "f:ab", "f:ab"},
    {"softmaxCrossEntropy", "f:ab i:a", "f:a f:ab"},
    {"spreadTaps", "f:nyxm f:nyxm", "f:nhwm"},
    {"warp", "f:nhwe f:n33", "f:nhwe"},
    {"while", "b:", ""},
    {"while", "b: a:b", "i: a:eb"},
};

}  // namespace lathe::fuzz
