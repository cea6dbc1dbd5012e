find_package(benchmark REQUIRED)

add_library(ens_versus STATIC versus.cpp)
ens_own_target(ens_versus)
target_include_directories(ens_versus PUBLIC ..)
target_compile_definitions(ens_versus PRIVATE ENS_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
target_link_libraries(ens_versus PUBLIC ens fmt::fmt benchmark::benchmark)

add_executable(ens-bench bare_loops.cpp call_bench.cpp field_bench.cpp replay_bench.cpp
                         search_bench.cpp tool_bench.cpp)
ens_own_target(ens-bench)
set_source_files_properties(bare_loops.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                      COMPILE_OPTIONS -O3)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # This pass spills the bare loop's registers, which would flatter us.
  target_compile_options(ens-bench PRIVATE -fno-loop-unroll-and-jam)
endif()
target_link_libraries(ens-bench PRIVATE ens_versus Boost::headers hwy::hwy
                                        benchmark::benchmark_main)

add_executable(ens-cost-chart cost_chart.cpp)
ens_own_target(ens-cost-chart)
target_link_libraries(ens-cost-chart PRIVATE ens_versus)

add_executable(ens-one-block one_block.cpp)
ens_own_target(ens-one-block -O1)
target_link_libraries(ens-one-block PRIVATE ens_cli)
