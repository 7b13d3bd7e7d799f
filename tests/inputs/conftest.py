import pytest


@pytest.fixture
def file(tmp_path):
    def file(text, name="export", encoding="utf-8"):
        (tmp_path / f"{name}.csv").write_text(text.replace("|", "\n"), encoding)
        return tmp_path / f"{name}.csv"

    return file
