cmake_minimum_required(VERSION 3.25)
project(ens VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Seed search and program synthesis for Ensemencer and braintwist")

option(ENS_CUDA "Build the CUDA back end, if there is a CUDA toolkit" ON)
option(ENS_MPI "Build --mpi into the tools, if there is an MPI library" ON)
option(ENS_TOOLS "Build the command-line tools" ON)
option(ENS_TESTS "Build the tests, if there is GoogleTest" ${PROJECT_IS_TOP_LEVEL})
option(ENS_BENCHMARKS "Build the benchmarks" OFF)
option(ENS_FUZZERS "Build the libFuzzer targets (Clang only)" OFF)
option(ENS_WERROR "Treat warnings as errors" OFF)
set(ENS_SANITIZE "" CACHE STRING "Sanitizers for host code, such as address,undefined or thread")

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Cuda.cmake)

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Boost CONFIG REQUIRED)
include(cmake/Gmp.cmake)

add_library(ens STATIC)
add_library(ens::ens ALIAS ens)
target_compile_features(ens PUBLIC cxx_std_20)
target_include_directories(ens PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ens PUBLIC ens::gmp
                          PRIVATE Threads::Threads fmt::fmt hwy::hwy)
ens_own_target(ens)

add_subdirectory(host)
add_subdirectory(cuda)
