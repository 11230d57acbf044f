# ThreadSanitizer cannot share a program with AddressSanitizer, so these few sources compile again.
add_executable(lathe_thread_tests EXCLUDE_FROM_ALL
  test/threads/background_job_test.cpp test/threads/task_pool_test.cpp
  algorithms/background_job.cpp algorithms/tally.cpp runtime/task_pool.cpp)
target_compile_options(lathe_thread_tests PRIVATE -fno-sanitize=all -fsanitize=thread)
target_link_options(lathe_thread_tests PRIVATE -fno-sanitize=all -fsanitize=thread)
target_link_libraries(lathe_thread_tests PRIVATE Threads::Threads GTest::gtest GTest::gtest_main)
set_source_files_properties(test/threads/background_job_test.cpp test/threads/task_pool_test.cpp
  PROPERTIES UNITY_GROUP threads)
set_target_properties(lathe_thread_tests PROPERTIES
  UNITY_BUILD ${LATHE_JOIN_SOURCES} UNITY_BUILD_MODE GROUP)
