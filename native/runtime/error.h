#pragma once

#include <stdexcept>
#include <string>

namespace lathe {

// A Program or a call that the engine refuses. Nothing in the engine aborts.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Data that a sound Program cannot process, such as an index out of range.
class DataError : public Error {
 public:
  using Error::Error;
};

[[noreturn]] inline void refuse(const std::string& expected, const std::string& received) {
  throw Error("expected " + expected + ", got " + received);
}

}  // namespace lathe
