"""The lessons: one TOML file each."""

from functools import cache
from importlib import resources

from lv.lessons.files import read_lesson
from lv.lessons.lesson import Lesson


@cache
def built_in_lessons() -> tuple[Lesson, ...]:
    """The lessons that the site was built with, in the order of their files' names."""
    files = sorted(resources.files(__name__).iterdir(), key=lambda file: file.name)
    texts = ((f.read_text(encoding="utf-8"), f.name) for f in files if f.name.endswith(".toml"))
    return tuple(read_lesson(text, name) for text, name in texts)
