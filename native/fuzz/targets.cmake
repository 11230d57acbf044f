# A libFuzzer program, fuzz_NAME, for each fuzz/NAME_fuzzer.cpp. They share the tests' engine.

# Tracing comparisons would slow the tests' numerical loops, so only the parsers have it.
target_compile_options(lathe_core PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
set_source_files_properties(algorithms/scan_rows.cpp algorithms/update_coding.cpp
  PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)

add_library(lathe_readers STATIC EXCLUDE_FROM_ALL runner/csv.cpp runner/npy.cpp runner/text.cpp)
target_compile_options(lathe_readers PRIVATE -fsanitize=fuzzer-no-link)
target_link_libraries(lathe_readers PUBLIC lathe_core)
set_target_properties(lathe_readers PROPERTIES UNITY_BUILD ${LATHE_JOIN_SOURCES})

add_custom_target(lathe_fuzzers)
file(GLOB fuzzer_sources CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
foreach(source IN LISTS fuzzer_sources)
  get_filename_component(name ${source} NAME)
  string(REPLACE "_fuzzer.cpp" "" name ${name})
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  # The drivers only prepare inputs, and compile far sooner like this.
  target_compile_options(fuzz_${name} PRIVATE -O0)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE lathe_readers)
  add_dependencies(lathe_fuzzers fuzz_${name})
endforeach()
