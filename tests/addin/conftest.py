import pytest

from amf_xl.books.live import live_book
from tests.addin.computer import Computer
from tests.addin.excel import Excel
from tests.addin.home import own_home


@pytest.fixture
def excel(tmp_path):
    """On Windows."""
    with Excel(tmp_path) as started:
        yield started


@pytest.fixture(params=["Windows", "Mac"])
def any_excel(request, tmp_path):
    with Excel(tmp_path, mac=request.param == "Mac") as started:
        yield started


@pytest.fixture
def no_styles(monkeypatch):
    """For tests of many clicks, whose looks are tested elsewhere: they take most of the time."""

    def steps(page, old, every=live_book.page_steps):
        return (step for step in every(page, old) if step[0] != "style")

    monkeypatch.setattr(live_book, "page_steps", steps)


@pytest.fixture
def computer(request, tmp_path, tmp_path_factory, monkeypatch):
    home = tmp_path / "João d'Ávila & filhos"
    python = tmp_path_factory.getbasetemp() / "Conceição d'Ávila" / "amf xl" / "bin" / "python"
    made = Computer(request.param, home, python, monkeypatch)
    with own_home(home):
        yield made
