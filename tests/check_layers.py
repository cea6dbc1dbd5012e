#!/usr/bin/env python3
"""Fails if an include points up or sideways in the layers of docs/architecture.md."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INCLUDE_PATH = ["include", "host", "cuda", "tools"]

Layers = dict[Path, tuple[int, ...]]


def read_layers() -> Layers:
    """The height of each folder or file in the page's tables. Layer 5.2 is a part of layer 5."""
    page = (ROOT / "docs" / "architecture.md").read_text()
    rows = re.findall(r"(?m)^\| ([\d.]+) \| `([\w/.]+)` \|", page)
    return {ROOT / name: tuple(map(int, layer.split("."))) for layer, name in rows}


def parts_of(path: Path, layers: Layers) -> list[Path]:
    """The rows that hold a file, the outermost first."""
    return [part for part in (*reversed(path.parents), path) if part in layers]


def may_include(source: Path, header: Path, layers: Layers) -> bool:
    own, other = parts_of(source, layers), parts_of(header, layers)
    for mine, theirs in zip(own, other, strict=False):
        if mine != theirs:
            return layers[theirs] < layers[mine]
    # The files at the top of a folder stand above its parts.
    return len(own) <= len(other)


def main() -> int:
    layers = read_layers()
    sources = [p for top in INCLUDE_PATH for p in (ROOT / top).rglob("*.[ch]*") if p.is_file()]
    faults = [f"{source} is in no layer" for source in sources if not parts_of(source, layers)]
    faults += [f"{part} does not exist" for part in layers if not part.exists()]
    for source in sources:
        for name in re.findall(r'(?m)^#include "(.+)"', source.read_text()):
            places = [ROOT / top / name for top in INCLUDE_PATH if (ROOT / top / name).exists()]
            if not places or not may_include(source, places[0], layers):
                faults.append(f"{source.relative_to(ROOT)} must not include {name}")
    print("\n".join(faults) or f"the includes of {len(sources)} files point downward")
    return 1 if faults or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
