import subprocess
import sys


def test_help_imports_no_heavy_library():
    code = "import sys; from ekm.experiments.cli.main import main; main(['--help']); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "estimate" in words
    assert not {"numpy", "pydantic", "pandas", "numba", "pebble"} & set(words)


def test_a_missing_harness_library_gives_an_install_hint(tmp_path):
    code = "import sys; sys.modules['pebble'] = None; from ekm.experiments.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "run", "quick", "--offline"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert "pebble" in done.stderr and "[harness]" in done.stderr and "Traceback" not in done.stderr
