"""scripts/run says truly what it builds, with stand-ins for nvcc and nvidia-smi."""

import os
import shutil
import subprocess

from harness import ROOT, ToolTest

# The real scripts and the real search for CUDA, around a tool that takes no time to build.
PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(standin LANGUAGES NONE)
option(ENS_CUDA "" ON)
include(cmake/Cuda.cmake)
file(GENERATE OUTPUT bin/tool CONTENT "#!/bin/sh\\necho cuda ${ENS_HAS_CUDA}\\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
add_custom_target(tool)
"""
NEW_GCC = "#error -- unsupported GNU version! gcc versions later than 12 are not supported!"


class ScriptTest:
    def setUp(self):
        super().setUp()
        for name in ("scripts", "cmake"):
            shutil.copytree(ROOT / name, self.folder / name)
        self.write("CMakeLists.txt", PROJECT)
        self.stand_in("tools/tool.cpp", "")
        # Every package counts as installed, and this machine's own card is hidden.
        self.stand_in("usr/bin/dpkg-query", "echo installed")
        self.stand_in("usr/bin/nvidia-smi", "exit 9")

    def stand_in(self, path, commands):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        self.write(path, f"#!/bin/sh\n{commands}\n").chmod(0o755)

    def nvcc(self, folder, version, error="nvcc fatal : it is only a stand-in"):
        self.stand_in(
            f"{folder}/nvcc",
            f'case $1 in --version) echo "Cuda compilation tools, release {version}, V1" ;;\n'
            f'--list-gpu-code) echo sm_86 ;; *) echo "{error}" >&2; exit 1 ;; esac',
        )

    def card(self):
        self.stand_in("usr/bin/nvidia-smi", "echo 8.6")

    def run_script(self, cuda="OFF"):
        own = f"{self.folder}/own:{self.folder}/usr/bin"
        done = subprocess.run(
            [self.folder / "scripts/run", "tool"],
            env={"PATH": f"{own}:{os.environ['PATH']}", "ENS_SYSTEM_ROOT": self.folder},
            capture_output=True,
            text=True,
        )
        self.assertEqual(done.stdout, f"cuda {cuda}\n", done.stderr)
        return done.stderr


class Scripts(ScriptTest, ToolTest):
    def test_with_no_card_it_says_so_once(self):
        self.nvcc("usr/bin", "12.4")
        self.assertIn("for the CPU only, since there is no NVIDIA card", self.run_script())
        self.assertEqual(self.run_script(), "")

    def test_a_toolkit_that_cannot_be_used_is_named_with_the_cure(self):
        self.card()
        for version, error, said in (
            ("11.8", "", "nvcc is CUDA 11.8, and ens needs 12 or later; install a newer"),
            ("12.0", NEW_GCC, "rejects the host compiler.*set CUDAHOSTCXX=g[+][+]-12"),
            ("12.0", NEW_GCC, "rejects the host compiler"),
            ("12.4", "cicc: not found", "cannot build an empty program .cicc: not found"),
        ):
            self.nvcc("usr/bin", version, error)
            message = self.run_script()
            self.assertRegex(message, f"building for the CPU only: .*{said}")
            self.assertNotIn("NVIDIA cards", message)

    def test_which_nvcc_is_taken(self):
        self.card()
        for folder, version, installed, taken in (
            ("usr/bin", "12.0", "12.10", "usr/local/cuda/bin"),
            ("usr/bin", "12.10", "12.4", "usr/bin"),
            ("own", "12.4", "13.0", "own"),
            ("own", "11.8", "13.0", "usr/local/cuda/bin"),
        ):
            self.nvcc(folder, version)
            self.nvcc("usr/local/cuda/bin", installed)
            self.assertIn(f"{self.folder}/{taken}/nvcc cannot build", self.run_script())

    def test_a_card_under_wsl_is_seen(self):
        self.nvcc("usr/bin", "11.8")
        self.stand_in("dev/dxg", "")
        self.assertIn("no NVIDIA card", self.run_script())
        self.stand_in("usr/lib/wsl/lib/libcuda.so.1", "")
        self.assertIn("is CUDA 11.8", self.run_script())


class ScriptsWithAToolkit(ScriptTest, ToolTest):
    def test_one_that_arrives_later_is_used_for_the_card_that_wsl_names(self):
        real = shutil.which("nvcc")
        if not real or shutil.which("nvidia-smi"):
            self.skipTest("needs nvcc, and no nvidia-smi of the machine's own")
        self.write("CMakeLists.txt", PROJECT.replace("NONE", "CXX"))
        (self.folder / "usr/bin/nvidia-smi").unlink()
        self.stand_in("usr/lib/wsl/lib/nvidia-smi", "echo 8.6")
        self.nvcc("usr/bin", "11.8")
        self.assertIn("is CUDA 11.8", self.run_script())
        (self.folder / "usr/local").mkdir()
        (self.folder / "usr/local/cuda").symlink_to(os.path.realpath(real).removesuffix("bin/nvcc"))
        self.assertIn("for the CPU and NVIDIA cards of architecture 86", self.run_script("ON"))
