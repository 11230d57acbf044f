#include "runner/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "runtime/error.h"

namespace lathe::runner {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 16;

std::string last_failure() {
  return std::generic_category().message(errno);
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : descriptor_(path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY)),
      block_(kBlockBytes, '\0') {
  if (descriptor_ < 0) {
    throw Error("cannot be read: " + last_failure());
  }
}

InputFile::~InputFile() {
  if (descriptor_ != STDIN_FILENO) {
    close(descriptor_);
  }
}

std::string_view InputFile::read() {
  const ssize_t count = ::read(descriptor_, block_.data(), block_.size());
  if (count < 0) {
    throw Error("cannot be read: " + last_failure());
  }
  return {block_.data(), static_cast<size_t>(count)};
}

std::string InputFile::read_all() {
  std::string all;
  for (std::string_view block = read(); !block.empty(); block = read()) {
    all += block;
  }
  return all;
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "-") {
    return;
  }
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY);
  } else {
    temporary_ = path_ + "." + std::to_string(getpid()) + ".tmp";
    const mode_t mode = exists ? existing.st_mode & 0777 : 0666;
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL, mode);
  }
  if (descriptor_ < 0) {
    fail();
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ != STDOUT_FILENO) {
    close(descriptor_);
  }
  if (!temporary_.empty()) {
    unlink(temporary_.c_str());
  }
}

void OutputFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0) {
      fail();
    }
    bytes.remove_prefix(count);
  }
}

void OutputFile::commit() {
  if (!temporary_.empty() &&
      (fsync(descriptor_) != 0 || std::rename(temporary_.c_str(), path_.c_str()) != 0)) {
    fail();
  }
  temporary_.clear();
}

void OutputFile::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path_);
}

bool is_same_file(const std::string& first, const std::string& second) {
  struct stat one {};
  struct stat other {};
  return stat(first.c_str(), &one) == 0 && stat(second.c_str(), &other) == 0 &&
         S_ISREG(one.st_mode) && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

}  // namespace lathe::runner
