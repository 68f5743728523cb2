import pytest

from tests.published import AGREE, DIFFER


@pytest.mark.parametrize("figure", AGREE + DIFFER, ids=lambda figure: figure.printed)
def test_published_figure(figure):
    assert figure.computed() == pytest.approx(figure.expected, abs=figure.within)
