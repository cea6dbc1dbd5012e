# Libraries of objects know nothing of CUDA, so they need no rebuilding when a toolkit or a card
# arrives. A release build optimises each only as far as repays the time to compile it.
function(ens_objects name optimisation)
  add_library(${name} OBJECT ${ARGN})
  ens_own_target(${name} ${optimisation})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${name} PRIVATE ens::gmp fmt::fmt hwy::hwy nlohmann_json::nlohmann_json
                                        Boost::headers)
endfunction()

# Where a search spends its time.
ens_objects(ens_loops -O2
  cpu/costs.cpp cpu/count/bitmap.cpp cpu/count/key_list.cpp
  cpu/count/tally.cpp cpu/device.cpp
  cpu/scan/prefix_scanner.cpp cpu/scan/scanner.cpp cpu/scan/sieve.cpp cpu/scan/step_scanner.cpp
  cpu/scan/step_screen.cpp cpu/scan/term_scanner.cpp cpu/simd/kernels.cpp
  cpu/walk/mask_reader.cpp cpu/walk/plane_strands.cpp cpu/walk/tiles.cpp
  field/field.cpp field/linear.cpp field/polynomial.cpp field/python_seeding.cpp field/state.cpp
  field/vector_ops.cpp)

# The rest of a search.
ens_objects(ens_core -O1
  backend/early_stop.cpp backend/mask_passes.cpp backend/pin.cpp backend/planner.cpp
  backend/prefix_table.cpp
  backend/probe.cpp backend/self_test.cpp backend/step_symbols.cpp
  base/control_groups.cpp base/memory.cpp base/number.cpp base/parallel.cpp base/text.cpp
  base/thread_pool.cpp base/utf8.cpp
  check/cross_check.cpp check/workloads.cpp
  io/csv.cpp io/file.cpp io/lock.cpp io/output.cpp io/text_reader.cpp
  lang/braintwist.cpp lang/braintwist_machine.cpp lang/braintwist_reading.cpp
  lang/calls/arithmetic.cpp lang/calls/call_reading.cpp lang/calls/common.cpp lang/calls/fractions.cpp
  lang/calls/listed.cpp lang/calls/outcomes.cpp lang/calls/picks.cpp lang/calls/python_language.cpp
  lang/calls/refusals.cpp lang/calls/results.cpp lang/calls/sequence.cpp lang/calls/strings.cpp
  lang/calls/syntax.cpp
  lang/calls/cpp.cpp lang/calls/numpy.cpp lang/calls/php.cpp lang/calls/python.cpp lang/calls/r.cpp
  lang/calls/ruby.cpp
  lang/data_pointer.cpp lang/ensemencer.cpp lang/ensemencer_reading.cpp lang/interpreter.cpp
  lang/pattern.cpp lang/preambles.cpp lang/reading.cpp lang/seed.cpp lang/seed_reading.cpp
  lang/steps.cpp lang/value_tests.cpp
  lang/values/printed_items.cpp lang/values/table_frame.cpp lang/values/value_list.cpp
  search/block_limit.cpp search/driver.cpp search/nearest.cpp search/outlook.cpp search/replay_pool.cpp
  search/search.cpp search/task.cpp
  search/verify.cpp search/wanted_targets.cpp
  store/call_hits.cpp store/checkpoint.cpp store/crc.cpp store/hit_reader.cpp store/hit_sink.cpp
  store/hit_writer.cpp store/json.cpp store/search_output.cpp store/target_list.cpp
  sweep/first_find.cpp sweep/fleet.cpp sweep/late_gpus.cpp sweep/seeds.cpp sweep/space.cpp sweep/sweep.cpp)

# What a search does without.
ens_objects(ens_extras -O2
  stats/bias.cpp stats/coverage.cpp stats/covering.cpp stats/fleet_tally.cpp stats/ideal.cpp
  stats/library.cpp stats/sorted_coverage.cpp stats/strings.cpp
  synth/braintwist/brainfuck.cpp synth/braintwist/writer.cpp
  synth/ensemencer/beam.cpp synth/ensemencer/compiler.cpp synth/ensemencer/direct.cpp
  synth/ensemencer/comparison.cpp synth/ensemencer/first_fit.cpp synth/ensemencer/gaps.cpp
  synth/ensemencer/explain.cpp synth/ensemencer/field_cache.cpp synth/ensemencer/layout.cpp
  synth/ensemencer/legs.cpp synth/ensemencer/machine.cpp synth/ensemencer/machine_reader.cpp
  synth/ensemencer/machine_writer.cpp synth/ensemencer/nested.cpp
  synth/ensemencer/offset_search.cpp synth/ensemencer/parking.cpp synth/ensemencer/printer.cpp
  synth/ensemencer/proof.cpp synth/ensemencer/response.cpp
  synth/seed/keys.cpp synth/seed/state_solver.cpp synth/seed/writer.cpp
  synth/writers.cpp)

ens_add_objects(ens_loops ens_core)
target_sources(ens PRIVATE $<TARGET_OBJECTS:ens_extras>)

# The vector loops are of no use unoptimised, even in a debug build or in a parent project's.
# Highway includes some again for each instruction set, so they stay out of a unity build.
set_source_files_properties(cpu/simd/kernels.cpp cpu/count/tally.cpp field/vector_ops.cpp
                            synth/ensemencer/first_fit.cpp
                            PROPERTIES COMPILE_OPTIONS -O3 SKIP_UNITY_BUILD_INCLUSION ON)

# Only the tools use ranks, so a program that links ens needs no MPI.
if(ENS_TOOLS)
  add_library(ens_cluster STATIC cluster/remote.cpp cluster/server.cpp)
  ens_own_target(ens_cluster -O1)
  target_link_libraries(ens_cluster PUBLIC ens_search)
  if(ENS_HAS_MPI)
    target_sources(ens_cluster PRIVATE cluster/mpi_cluster.cpp)
    target_link_libraries(ens_cluster PRIVATE MPI::MPI_CXX)
  else()
    target_sources(ens_cluster PRIVATE cluster/absent.cpp)
  endif()
endif()
