#include "runtime/mapped_file.h"

#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "runtime/error.h"

namespace lathe {

Buffer map_file(int descriptor, int64_t bytes) {
  // Touching a page beyond the file's end would kill the process.
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || bytes < 1 || status.st_size < bytes) {
    refuse("an open file of " + std::to_string(bytes) + " bytes", std::to_string(status.st_size));
  }
  void* const start =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, descriptor, 0);
  if (start == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr): the system's own constant
    refuse("a file that can be mapped", std::generic_category().message(errno));
  }
  return {static_cast<std::byte*>(start), bytes};
}

void unmap_file(const Buffer& mapping) {
  munmap(mapping.data, mapping.bytes);
}

void prefetch_mapped(const std::byte* start, int64_t bytes) {
  static const auto page_bytes = static_cast<uintptr_t>(sysconf(_SC_PAGESIZE));
  const uintptr_t into_page = reinterpret_cast<uintptr_t>(start) % page_bytes;
  madvise(const_cast<std::byte*>(start) - into_page, bytes + into_page, MADV_WILLNEED);
}

}  // namespace lathe
