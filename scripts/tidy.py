"""Runs clang-tidy on the C++ files given, with the flags of the build folder.

Nearly all of its time goes on the standard headers, anew for each file. So files with the same flags are checked in
batches, each one translation unit. A batch that does not compile, as when private names clash, is split up.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
BATCH_FILES = 24
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--extra-arg=-Wno-unknown-warning-option"]
FUZZER = "LLVMFuzzerTestOneInput"
# Clang cannot read what GCC precompiled.
PRECOMPILED = re.compile(r"-Winvalid-pch .*?cmake_pch\S* (?=-o )")
# The name in a declaration that starts a line.
DECLARED = re.compile(r"^(?:(?:struct|class|enum class|using) (\w+)|\w[^(=\n]*?[ *&](\w+)(?:\(| =|;|\{))", re.M)


@dataclass
class Batch:
    flags: tuple[str, ...]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def flags_by_file() -> dict[Path, tuple[str, ...]]:
    flags = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(PRECOMPILED.sub("", entry["command"]))
        flags[(Path(entry["directory"]) / entry["file"]).resolve()] = tuple(words[1:words.index("-o")])
    return flags


def batches_of(files: list[Path]) -> list[Batch]:
    known = flags_by_file()
    batches: list[Batch] = []
    alone: list[Batch] = []
    for file in files:
        text = file.read_text()
        # A file that includes itself for each SIMD target stands alone.
        if "foreach_target" in text:
            alone.append(Batch(known[file], [file]))
            continue
        names = {kind or other for kind, other in DECLARED.findall(text)} - {FUZZER}
        batch = next((one for one in batches
                      if one.flags == known[file] and len(one.files) < BATCH_FILES and not one.names & names), None)
        if batch is None:
            batches.append(batch := Batch(known[file]))
        batch.files.append(file)
        batch.names |= names
    return sorted(batches, key=lambda batch: -len(batch.files)) + alone


def findings_in(file: Path, flags: tuple[str, ...]) -> str:
    done = subprocess.run([*TIDY, file, "--", *flags], cwd=BUILD, capture_output=True, text=True)
    return done.stdout + done.stderr if done.returncode else ""


def findings_in_batch(index: int, batch: Batch) -> str:
    if len(batch.files) > 1:
        joined = BUILD / f"tidy-batch-{index}.cpp"
        joined.write_text("".join(f'#define {FUZZER} {FUZZER}{number}\n#include "{file}"  // NOLINT\n#undef {FUZZER}\n'
                                  for number, file in enumerate(batch.files)))
        done = subprocess.run([*TIDY, joined, "--", *batch.flags, "-w"], cwd=BUILD,
                              capture_output=True, text=True)
        joined.unlink()
        if "clang-diagnostic" not in done.stdout:
            return done.stdout + done.stderr if done.returncode else ""
        print(f"Checking a batch file by file, which is slow, after: {done.stdout.splitlines()[0]}", flush=True)
    return "".join(findings_in(file, batch.flags) for file in batch.files)


def main() -> int:
    batches = batches_of([Path(name).resolve() for name in sys.argv[1:]])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(findings_in_batch, range(len(batches)), batches))
    print(findings, end="")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
