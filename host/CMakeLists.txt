target_sources(ens PRIVATE
  base/number.cpp base/parallel.cpp base/text.cpp
  check/cross_check.cpp check/workloads.cpp
  cpu/device.cpp cpu/kernels.cpp cpu/scanner.cpp cpu/sieve.cpp cpu/tiles.cpp
  field/field.cpp field/polynomial.cpp field/state.cpp field/vector_ops.cpp
  io/csv.cpp io/file.cpp io/lock.cpp io/text_reader.cpp io/utf8.cpp
  lang/braintwist.cpp lang/braintwist_machine.cpp lang/data_pointer.cpp lang/ensemencer.cpp
  search/driver.cpp search/pattern.cpp search/prefix_table.cpp search/probe.cpp search/quarry.cpp
  search/replay.cpp search/search.cpp search/self_test.cpp
  store/checkpoint.cpp store/hit_reader.cpp store/hit_writer.cpp store/json.cpp store/ledger.cpp
  store/target_list.cpp
  sweep/fleet.cpp sweep/space.cpp sweep/sweep.cpp
  synth/beam.cpp synth/brainfuck.cpp synth/braintwist_writer.cpp synth/compiler.cpp synth/direct.cpp
  synth/field_cache.cpp synth/layout.cpp synth/machine.cpp synth/machine_reader.cpp synth/nested.cpp
  synth/offset_search.cpp synth/parking.cpp synth/printer.cpp synth/proof.cpp)
target_link_libraries(ens PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
                                  $<BUILD_INTERFACE:Boost::headers>)

# The vector loops are of no use unoptimised, even in a debug build or in a parent project's.
if(NOT ENS_SANITIZE)
  set_source_files_properties(cpu/kernels.cpp field/vector_ops.cpp TARGET_DIRECTORY ens
                              PROPERTIES COMPILE_OPTIONS -O3)
endif()
