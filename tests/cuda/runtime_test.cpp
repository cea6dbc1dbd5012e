#include "runtime.hpp"

#include <gtest/gtest.h>

namespace ens::gpu {
namespace {

TEST(CudaRuntime, SaysWhyThereIsNoGpu) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no NVIDIA driver",
                      explain_absence(cudaErrorInsufficientDriver, 0));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "too old (CUDA 11.4",
                      explain_absence(cudaErrorInsufficientDriver, 11040));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no CUDA device",
                      explain_absence(cudaErrorNoDevice, 13000));
}

}  // namespace
}  // namespace ens::gpu
