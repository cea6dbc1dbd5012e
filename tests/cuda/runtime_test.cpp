#include "runtime/runtime.hpp"

#include <gtest/gtest.h>

namespace ens::gpu {
namespace {

/// Returns the message for `status`, after "absent: " if the tests would skip and "broken: " if
/// not.
std::string start_failure(cudaError_t status, int driver) {
  try {
    throw_cannot_start(status, driver);
  } catch (const NoGpu& error) {
    return "absent: " + error.cause();
  } catch (const DeviceError& error) {
    return std::string("broken: ") + error.what();
  }
}

TEST(CudaRuntime, TellsAnAbsentCardFromOneThatCannotStart) {
  EXPECT_EQ(start_failure(cudaErrorInsufficientDriver, 0), "absent: there is no NVIDIA driver");
  EXPECT_EQ(start_failure(cudaErrorNoDevice, 13000),
            "absent: the NVIDIA driver finds no CUDA device");
  EXPECT_EQ(start_failure(cudaErrorStubLibrary, 0),
            "absent: libcuda.so is the toolkit's stub, not a driver");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "broken: the NVIDIA driver is too old (CUDA 11.4",
                      start_failure(cudaErrorInsufficientDriver, 11040));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "broken: CUDA cannot start",
                      start_failure(cudaErrorSystemDriverMismatch, 13000));
}

TEST(CudaRuntime, SaysWhyACardHasNoKernels) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "build with CUDA 12",
                      explain_missing_kernels(61, 13000));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "ARCHITECTURES=52", explain_missing_kernels(52, 12080));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "ARCHITECTURES=86", explain_missing_kernels(86, 13000));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "a newer card", explain_missing_kernels(35, 12080));
}

}  // namespace
}  // namespace ens::gpu
