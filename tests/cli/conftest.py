import shlex
from types import SimpleNamespace

import pytest

from lv.cli import main


@pytest.fixture
def command(capsys):
    def run(line):
        code = main(shlex.split(line))
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
