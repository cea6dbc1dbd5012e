# The options, the dependencies and the two libraries. CMakePresets.json has the usual settings.

cmake_minimum_required(VERSION 3.25)
project(ens VERSION 1.3.0 LANGUAGES CXX
        DESCRIPTION "Seed search and program synthesis for MT19937 and its languages")

option(ENS_CUDA "Build the CUDA back end, if there is a CUDA toolkit" ON)
option(ENS_MPI "Build --mpi into the tools, if there is an MPI library" ON)
option(ENS_TOOLS "Build the command-line tools" ON)
option(ENS_TESTS "Build the tests, if there is GoogleTest" ${PROJECT_IS_TOP_LEVEL})
option(ENS_BENCHMARKS "Build the benchmarks" OFF)
option(ENS_FUZZERS "Build the libFuzzer targets (Clang only)" OFF)
option(ENS_WERROR "Treat warnings as errors" OFF)
set(ENS_SANITIZE "" CACHE STRING "Sanitizers for host code, such as address,undefined or thread")
set(ENS_TEST_FILES "" CACHE STRING "Build only the *_test.cpp files that match this expression")

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Cuda.cmake)

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Boost CONFIG REQUIRED)
include(cmake/Gmp.cmake)
include(cmake/Mpi.cmake)

# ens_search is ens without the writers and the statistics, so that a first search is built sooner.
add_library(ens STATIC)
add_library(ens::ens ALIAS ens)
add_library(ens_search STATIC EXCLUDE_FROM_ALL)
foreach(library ens ens_search)
  set_target_properties(${library} PROPERTIES LINKER_LANGUAGE CXX)
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PUBLIC ens::gmp
                                   PRIVATE Threads::Threads fmt::fmt hwy::hwy hwy::hwy_contrib
                                           ${ENS_CUDA_RUNTIME})
endforeach()

# Adds the named object libraries to both ens and ens_search.
function(ens_add_objects)
  foreach(objects IN LISTS ARGN)
    target_sources(ens PRIVATE $<TARGET_OBJECTS:${objects}>)
    target_sources(ens_search PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()

add_subdirectory(host)
add_subdirectory(cuda)
if(ENS_TOOLS)
  add_subdirectory(tools)
  if(ENS_TESTS)
    enable_testing()
    add_subdirectory(tests)
    ens_select_test_files(ens-tests "${ENS_TEST_FILES}")
  endif()
  if(ENS_BENCHMARKS)
    add_subdirectory(tests/bench)
  endif()
endif()
if(ENS_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
include(cmake/Install.cmake)
