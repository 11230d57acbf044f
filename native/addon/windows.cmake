# What the addon needs in order to link on Windows, with clang++ and Ninja.

# Node's functions come from an import library, which cmake-js names but does not make.
get_filename_component(llvm_folder ${CMAKE_CXX_COMPILER} DIRECTORY)
find_program(DLLTOOL llvm-dlltool HINTS ${llvm_folder})
execute_process(
  COMMAND ${DLLTOOL} -m i386:x86-64 -d ${CMAKE_JS_NODELIB_DEF} -l ${CMAKE_JS_NODELIB_TARGET}
  RESULT_VARIABLE dlltool_status)
if(NOT dlltool_status EQUAL 0)
  message(FATAL_ERROR "llvm-dlltool could not make node.lib: ${dlltool_status}")
endif()

# `__builtin_cpu_supports` is in Clang's own run-time library, which is not linked by default.
execute_process(
  COMMAND ${CMAKE_CXX_COMPILER} --rtlib=compiler-rt -print-libgcc-file-name
  OUTPUT_VARIABLE clang_builtins OUTPUT_STRIP_TRAILING_WHITESPACE)
file(TO_CMAKE_PATH "${clang_builtins}" clang_builtins)
target_link_libraries(lathe PRIVATE "${clang_builtins}")
