# Installs the library with its CMake package, the tools with their man pages and bash completion,
# and the manual. Also sets up CPack's tarball and .deb.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ens)
configure_file(cmake/ensConfig.cmake.in package/ensConfig.cmake @ONLY)
write_basic_package_version_file(package/ensConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS ens EXPORT ensTargets)
install(EXPORT ensTargets NAMESPACE ens:: DESTINATION ${package_folder})
install(FILES cmake/Gmp.cmake ${PROJECT_BINARY_DIR}/package/ensConfig.cmake
              ${PROJECT_BINARY_DIR}/package/ensConfigVersion.cmake
        DESTINATION ${package_folder})
install(DIRECTORY include/ens TYPE INCLUDE)

get_property(tools GLOBAL PROPERTY ENS_TOOL_NAMES)
foreach(tool IN LISTS tools)
  # An installed tool keeps its RPATH, since a shared CUDA runtime, a cluster's MPI or conda's
  # libraries lie outside the loader's usual folders. The tarball's own libraries come first, and
  # unlike a RUNPATH, an RPATH also serves the libraries that those load.
  set_target_properties(${tool} PROPERTIES INSTALL_RPATH "$ORIGIN/../lib/ens"
                                           INSTALL_RPATH_USE_LINK_PATH ON
                                           BUILD_WITH_INSTALL_RPATH ON)
  target_link_options(${tool} PRIVATE LINKER:--disable-new-dtags)
  install(TARGETS ${tool})
  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    continue()  # A tool writes its own man page and completion, and this one cannot run here.
  endif()
  set(stem ${PROJECT_BINARY_DIR}/package/${tool})
  add_custom_command(OUTPUT ${stem}.1 ${stem}.bash DEPENDS ${tool}
                     COMMAND ${tool} --generate man > ${stem}.1
                     COMMAND ${tool} --generate bash > ${stem}.bash)
  add_custom_target(${tool}-pages ALL DEPENDS ${stem}.1)
  install(FILES ${stem}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${stem}.bash RENAME ${tool}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

set(doc_folder ${CMAKE_INSTALL_DATADIR}/doc/ens)
install(FILES README.md DESTINATION ${doc_folder})
install(DIRECTORY docs examples DESTINATION ${doc_folder} USE_SOURCE_PERMISSIONS)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/BundleLibraries.cmake)
  set(CPACK_PACKAGE_CONTACT "The ens developers" CACHE STRING "The .deb's maintainer")
  set(CPACK_PACKAGE_FILE_NAME ens-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION devel)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "Finds, verifies and counts the seeds and offsets where MT19937 gives a pattern.
Its command lines are parsed by CLI11, and its GPU back end is built on CUDA and Thrust.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libgmp-dev, libhwy-dev")  # for the library
  include(CPack)
endif()
