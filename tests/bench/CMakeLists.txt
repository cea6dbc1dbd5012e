find_package(benchmark REQUIRED)

add_executable(ens-bench bare_loops.cpp field_bench.cpp search_bench.cpp tool_bench.cpp versus.cpp)
ens_own_target(ens-bench)
set_source_files_properties(bare_loops.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # This pass spills the bare loop's registers, which would flatter us.
  target_compile_options(ens-bench PRIVATE -fno-loop-unroll-and-jam)
endif()
target_include_directories(ens-bench PRIVATE ..)
target_compile_definitions(ens-bench PRIVATE ENS_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
target_link_libraries(ens-bench PRIVATE ens Boost::headers fmt::fmt hwy::hwy
                                        benchmark::benchmark_main)
