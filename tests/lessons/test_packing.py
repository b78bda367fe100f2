from pathlib import Path

from lv.lessons.drafts import Draft
from lv.lessons.files import read_lesson
from lv.lessons.packing import is_text_of, lesson_text

SAMPLES = Path(__file__).parent.parent / "samples"


def sample(version):
    return read_lesson((SAMPLES / f"lesson-v{version}.toml").read_text(encoding="utf-8"), "")


def test_a_draft_keeps_the_id_that_earlier_releases_gave_it():
    ids = [Draft.of(sample(version)).lesson().id for version in (1, 2)]
    assert ids == ["more-b-food-b-a20e31bf", "pond-i-life-i-c9d855f6"]


def test_any_text_survives_the_file():
    title = 'a "b" \\ \r\n\t\x7f 兔 [[steps]]'
    text = lesson_text({**sample(2).content, "title": title + "\ud83d"})
    assert read_lesson(text, "").content["title"] == title + "?"


def test_a_copy_is_compared_by_content_and_not_by_layout():
    content = sample(2).content
    text = lesson_text(content)
    assert is_text_of("# An earlier layout\n" + text.replace("title = ", "title="), content)
    assert not is_text_of(lesson_text({**content, "title": "Another"}), content)
    assert not is_text_of(text + "[", content)
