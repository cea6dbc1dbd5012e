cmake_minimum_required(VERSION 3.25)
project(ens_example LANGUAGES CXX)

set(ENS_GIT_URL "" CACHE STRING "Build ens from this repository, in place of an installed one")
if(ENS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ens GIT_REPOSITORY ${ENS_GIT_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(ens)
else()
  find_package(ens 1.0 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE ens::ens)
