#pragma once

// The path - stands for standard input or output.

#include <string>
#include <string_view>

namespace lathe::runner {

class InputFile {
 public:
  explicit InputFile(const std::string& path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  // As much as has arrived, and nothing at the end.
  std::string_view read();
  std::string read_all();

 private:
  int descriptor_;
  std::string block_;
};

// A regular file is written under a temporary name, and replaced whole or not at all.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes) const;
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string temporary_;
  int descriptor_ = 1;
};

bool is_same_file(const std::string& first, const std::string& second);

}  // namespace lathe::runner
