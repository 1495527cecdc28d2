"""Includes follow the flow that docs/architecture.md states."""
import re


def test_no_folder_includes_one_that_it_may_not_use(cardioid):
    page = (cardioid.root / "docs/architecture.md").read_text()
    table = re.findall(r"^\| `src/(\w+)/` \|.*\| ?(.*?) ?\|$", page, re.M)
    may_use = {}
    for folder, named in table:
        direct = set(may_use) if named == "all above" else set(filter(None, named.split(", ")))
        may_use[folder] = direct.union(*(may_use[other] for other in direct))
    assert set(may_use) == {path.name for path in (cardioid.root / "src").iterdir() if path.is_dir()}
    for folder, allowed in may_use.items():
        for path in (cardioid.root / "src" / folder).rglob("*.[ch]*"):
            assert set(re.findall(r'#include "(\w+)/', path.read_text())) <= allowed | {folder, "cardioid"}, path


def test_public_headers_include_only_each_other_and_the_standard_library(cardioid):
    for path in (cardioid.root / "include" / "cardioid").iterdir():
        assert all(re.fullmatch(r'<\w+>|"cardioid/\w+\.h"', name)
                   for name in re.findall(r"#include (\S+)", path.read_text())), path
