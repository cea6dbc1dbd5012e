find_package(CLI11 2.1 REQUIRED)

ens_sources_in(sources common)
add_library(ens_cli STATIC ${sources})
ens_own_target(ens_cli -O1)
target_include_directories(ens_cli PUBLIC .)
target_compile_definitions(ens_cli PUBLIC ENS_VERSION="${PROJECT_VERSION}")
target_compile_definitions(ens_cli PRIVATE ENS_HAS_MPI=$<BOOL:${ENS_HAS_MPI}>)
target_link_libraries(ens_cli PUBLIC ens_search fmt::fmt PRIVATE CLI11::CLI11)
# Optimising CLI11 would double its share of a first build, to save a millisecond a run.
set_source_files_properties(common/parser.cpp PROPERTIES COMPILE_OPTIONS -O0
                                                         SKIP_UNITY_BUILD_INCLUSION ON)

# The tool `name` is built from name.cpp and from the sources in the folders that follow its name.
function(ens_tool name)
  if(ARGN)
    ens_sources_in(own_sources ${ARGN})
  endif()
  add_executable(${name} ${name}.cpp ${own_sources})
  ens_own_target(${name} -O1)
  target_link_libraries(${name} PRIVATE ens_cli)
  set_property(GLOBAL APPEND PROPERTY ENS_TOOL_NAMES ${name})
endfunction()

ens_tool(ens-field)
ens_tool(ens-gpu-search search_tool devices)
ens_tool(ens-run run_tool)
ens_tool(ens-stats stats_tool devices)
ens_tool(ens-synth)
ens_tool(ens-verify)

target_link_libraries(ens-gpu-search PRIVATE ens_cluster)
target_link_libraries(ens-stats PRIVATE ens_cluster ens nlohmann_json::nlohmann_json)
target_link_libraries(ens-synth PRIVATE ens)
target_link_libraries(ens-verify PRIVATE ens)
