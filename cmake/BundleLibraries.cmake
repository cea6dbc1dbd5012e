# CPack runs this script on its staged files. For the tarball, it copies into lib/ens every shared
# library that the tools load, apart from the C library, which must match the machine's loader. The
# .deb names its dependencies instead.

if(NOT CPACK_GENERATOR STREQUAL "TGZ")
  return()
endif()
file(GLOB tools ${CPACK_TEMPORARY_DIRECTORY}/bin/*)
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${tools} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^(ld-linux.*|lib(c|dl|m|pthread|rt|util))\\.so")
foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/lib/ens)
  file(COPY_FILE ${library} ${CPACK_TEMPORARY_DIRECTORY}/lib/ens/${name})
  # A library with a RUNPATH of its own would ignore the RPATH of the tool that loads it.
  file(RPATH_REMOVE FILE ${CPACK_TEMPORARY_DIRECTORY}/lib/ens/${name})
endforeach()
