cmake_minimum_required(VERSION 3.16)
project(lathe LANGUAGES CXX)

option(LATHE_TESTS "Build the C++ tests" OFF)
option(LATHE_JOIN_SOURCES "Compile the addon as one file, and with the tests each folder" ON)
set(LATHE_SANITIZE "" CACHE STRING "Clang's sanitizers to build with, such as address,undefined")

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "Lathe's kernels use vector extensions: build with GCC 10+ or Clang 12+.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# A multiply-add is fused only where the source says so; otherwise bits would vary by compiler.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra)
if(LATHE_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=${LATHE_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${LATHE_SANITIZE})
elseif(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
include_directories(${PROJECT_SOURCE_DIR})

file(GLOB core_sources CONFIGURE_DEPENDS algorithms/*.cpp kernels/*.cpp runtime/*.cpp)
add_library(lathe_core STATIC ${core_sources})
find_package(Threads REQUIRED)
target_link_libraries(lathe_core PUBLIC Threads::Threads)

# Compiles the vector routines once more, for one instruction set.
function(add_instruction_set target name vector_bytes)
  add_library(lathe_${name} OBJECT kernels/simd/routines.cpp kernels/simd/embedding_steps.cpp)
  target_compile_definitions(lathe_${name} PRIVATE
    LATHE_ISA=${name} LATHE_VECTOR_BYTES=${vector_bytes})
  target_compile_options(lathe_${name} PRIVATE ${ARGN})
  if(LATHE_SANITIZE)
    # Each inlined or unrolled copy of a loop's body would have its own checks to compile.
    target_compile_options(lathe_${name} PRIVATE -O0)
  endif()
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:lathe_${name}>)
endfunction()

add_instruction_set(lathe_core portable 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64|ARM64")
  add_instruction_set(lathe_core neon 16 -DLATHE_USE_NEON)
  target_compile_definitions(lathe_core PUBLIC LATHE_ARM)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_instruction_set(lathe_core avx2 32 -mavx2 -mfma)
  add_instruction_set(lathe_core avx512 64 -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl -mavx512bw)
  target_compile_definitions(lathe_core PRIVATE LATHE_X86)
endif()

if(CMAKE_JS_VERSION OR LATHE_TESTS)
  # Node finds the headers wherever npm has put their packages.
  execute_process(
    COMMAND node -p "[require('node-api-headers').include_dir, path.dirname(require.resolve('node-addon-api'))].join(';')"
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    OUTPUT_VARIABLE node_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(GLOB addon_sources CONFIGURE_DEPENDS addon/*.cpp)
  add_library(lathe MODULE ${addon_sources} ${CMAKE_JS_SRC})
  set_target_properties(lathe PROPERTIES PREFIX "" SUFFIX ".node")
  # Most of the time for one of its files goes into Node's headers.
  set_source_files_properties(${addon_sources} PROPERTIES UNITY_GROUP addon)
  set_target_properties(lathe PROPERTIES UNITY_BUILD ${LATHE_JOIN_SOURCES} UNITY_BUILD_MODE GROUP)
  target_include_directories(lathe SYSTEM PRIVATE ${node_headers})
  target_compile_definitions(lathe PRIVATE
    NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
    NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(lathe PRIVATE lathe_core ${CMAKE_JS_LIB})
  if(CMAKE_JS_VERSION)
    set_target_properties(lathe PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/$<CONFIG>)
  else()
    set_target_properties(lathe PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  if(APPLE)
    target_link_options(lathe PRIVATE -undefined dynamic_lookup)
  elseif(WIN32)
    include(addon/windows.cmake)
  endif()
endif()

if(LATHE_TESTS)
  if(CMAKE_CROSSCOMPILING)
    # The installed library is for the host, so build from the sources that Debian ships.
    set(BUILD_GMOCK OFF CACHE BOOL "")
    add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)
    target_compile_options(gtest PRIVATE -O0)
  else()
    find_package(GTest REQUIRED)
  endif()
  file(GLOB test_sources CONFIGURE_DEPENDS test/*.cpp)
  add_executable(lathe_tests ${test_sources})
  # Optimising the tests themselves would take longer than it saves.
  target_compile_options(lathe_tests PRIVATE -O0)
  if(CMAKE_CROSSCOMPILING)
    # Only what Arm users run needs a release's optimisation.
    target_compile_options(lathe_portable PRIVATE -O1)
    # GCC takes the files of a joined folder for headers.
    target_compile_options(lathe_core PRIVATE -Wno-subobject-linkage)
  endif()
  if(NOT TARGET lathe_neon)
    # AVX-512's tile shapes in plain C++, so that any x86 machine can test them.
    add_instruction_set(lathe_tests wide 64 -Wno-psabi)
  endif()
  # `lathe export` builds the runner. This target only tells the linter how to read its sources.
  file(GLOB runner_sources CONFIGURE_DEPENDS runner/*.cpp)
  list(FILTER runner_sources EXCLUDE REGEX "/routines.cpp$")
  add_library(lathe_runner OBJECT EXCLUDE_FROM_ALL ${runner_sources})
  target_link_libraries(lathe_tests PRIVATE lathe_core GTest::gtest GTest::gtest_main)

  # Most of the time for one file goes into the standard headers, so a folder compiles as one.
  foreach(source IN LISTS core_sources test_sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(lathe_core lathe_tests PROPERTIES
    UNITY_BUILD ${LATHE_JOIN_SOURCES} UNITY_BUILD_MODE GROUP)

  if(LATHE_SANITIZE)
    include(test/threads/targets.cmake)
    include(fuzz/targets.cmake)
  endif()
endif()
