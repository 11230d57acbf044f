#include "runtime/mapped_file.h"

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

#include <cerrno>
#include <system_error>

#include "runtime/error.h"

namespace lathe {

#if defined(_WIN32)

Buffer map_file(int descriptor, int64_t bytes) {
  // A descriptor belongs to the program's own C library, so only its libuv knows the handle.
  const auto handle_of = reinterpret_cast<HANDLE (*)(int)>(
      GetProcAddress(GetModuleHandleW(nullptr), "uv_get_osfhandle"));
  const HANDLE file = handle_of == nullptr ? INVALID_HANDLE_VALUE : handle_of(descriptor);
  LARGE_INTEGER size{};
  if (!GetFileSizeEx(file, &size) || bytes < 1 || size.QuadPart < bytes) {
    refuse("an open file of " + std::to_string(bytes) + " bytes", std::to_string(size.QuadPart));
  }
  const HANDLE mapping = CreateFileMappingW(file, nullptr, PAGE_WRITECOPY, 0, 0, nullptr);
  void* const start = mapping ? MapViewOfFile(mapping, FILE_MAP_COPY, 0, 0, bytes) : nullptr;
  const auto problem = static_cast<int>(GetLastError());
  if (mapping) {
    CloseHandle(mapping);  // The view keeps it alive.
  }
  if (start == nullptr) {
    refuse("a file that can be mapped", std::system_category().message(problem));
  }
  return {static_cast<std::byte*>(start), bytes};
}

void unmap_file(const Buffer& mapping) {
  UnmapViewOfFile(mapping.data);
}

void prefetch_mapped(const std::byte* start, int64_t bytes) {
  WIN32_MEMORY_RANGE_ENTRY range{const_cast<std::byte*>(start), static_cast<SIZE_T>(bytes)};
  PrefetchVirtualMemory(GetCurrentProcess(), 1, &range, 0);
}

#else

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

#endif

}  // namespace lathe
