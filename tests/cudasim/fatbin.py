"""The PTX inside the fat binaries that nvcc puts in a program."""

import ctypes
import struct
import sys

PTX = 1
LZ4, ZSTD = 0x2000, 0x8000


def unpack(payload: bytes, flags: int, size: int) -> bytes:
    out = ctypes.create_string_buffer(size)
    if flags & ZSTD:
        sizes = ctypes.c_size_t(size), ctypes.c_size_t(len(payload))
        ctypes.CDLL("libzstd.so.1").ZSTD_decompress(out, sizes[0], payload, sizes[1])
    else:
        ctypes.CDLL("liblz4.so.1").LZ4_decompress_safe(payload, out, len(payload), size)
    return out.raw


def ptx_by_architecture(fatbin: bytes) -> dict[int, str]:
    found: dict[int, str] = {}
    at = struct.unpack_from("<H", fatbin, 6)[0]
    while at < len(fatbin):
        kind, _, header, size, packed = struct.unpack_from("<HHIQI", fatbin, at)
        arch, flags, unpacked = struct.unpack_from("<I8xQ8xQ", fatbin, at + 28)
        payload, at = fatbin[at + header : at + header + size], at + header + size
        if kind == PTX:
            text = unpack(payload[:packed], flags, unpacked) if flags & (LZ4 | ZSTD) else payload
            found[arch] = text.rstrip(b"\0").decode()
    if not found:
        sys.exit("cudasim: the binary holds no PTX: add a virtual architecture, such as 75-virtual")
    return found


def ptx_for(fatbin: bytes, capability: int) -> str:
    """The newest that such a card can run, as a driver would choose; failing that, the oldest."""
    found = ptx_by_architecture(fatbin)
    return found[max((arch for arch in found if arch <= capability), default=min(found))]


def fatbins_in(program: bytes) -> list[bytes]:
    header = struct.pack("<IHH", 0xBA55ED50, 1, 16)
    found, at = [], program.find(header)
    while at >= 0:
        end = at + 16 + struct.unpack_from("<Q", program, at + 8)[0]
        found.append(program[at:end])
        at = program.find(header, end)
    return found
