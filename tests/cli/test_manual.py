"""Help, the man page, completions and the commands in the docs."""
import os
import re
import subprocess

import pytest


def commands(cardioid):
    return re.findall(r"^  (\w+)  +[A-Z]", cardioid("--help").stdout.decode(), re.M)


def test_the_man_page_and_completions_know_every_flag(cardioid):
    texts = [cardioid("--manual").stdout.decode().replace("\\-", "-")]
    texts += [cardioid(f"--completions {shell}").stdout.decode().replace("-l ", "--")
              for shell in ["bash", "zsh", "fish"]]
    assert "render" in commands(cardioid)
    for command in commands(cardioid):
        flags = set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", cardioid(f"{command} --help").stdout.decode(), re.M))
        for text in texts:
            assert command in text and all(flag in text for flag in flags - {"--help"})
    assert "choose from bash" in cardioid.refusal("--completions powershell")


@pytest.mark.parametrize("typed, offered", [("ren", "render"), ("render --iter", "--iterations"),
                                            ("render --formula bur", "burning-ship")])
def test_bash_completes(cardioid, typed, offered):
    script = cardioid("--completions bash").stdout.decode()
    script += f'COMP_WORDS=(cardioid {typed}); COMP_CWORD={len(typed.split())}; _cardioid; echo "${{COMPREPLY[@]}}"'
    assert subprocess.check_output(["bash", "-c", script], text=True) == offered + "\n"


@pytest.mark.parametrize("page", ["README.md", "docs/scenes.md", "docs/color.md", "docs/output.md",
                                  "docs/deep-zoom.md", "docs/formulas.md"])
def test_the_commands_in_the_docs_run(cardioid, tmp_path, page):
    if cardioid.sanitized:
        pytest.skip("they are at full size")
    (tmp_path / "examples").symlink_to(cardioid.root / "examples")
    blocks = re.findall(r"```sh\n(.*?)```", (cardioid.root / page).read_text(), re.S)
    lines = [line for block in blocks for line in block.splitlines() if re.match("cardioid (?!explore)", line)]
    assert lines
    path = {"PATH": f"{cardioid.build}:{os.environ['PATH']}"}
    for line in lines:
        done = subprocess.run(line, shell=True, cwd=tmp_path, env=os.environ | path, capture_output=True, text=True)
        assert done.returncode == 0, f"{line}\n{done.stderr}"


def test_links_in_the_docs_lead_somewhere(cardioid):
    for page in [cardioid.root / "README.md", *(cardioid.root / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
