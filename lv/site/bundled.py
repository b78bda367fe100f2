"""What is built into the packages that the site ships, where their own licence files are silent.

docs/licences.md says how these were found, and where each text is from.
"""

from typing import NamedTuple


class Part(NamedTuple):
    """Someone else's work inside a package."""

    name: str
    licence: str  # a file in lv/site/licences, without ".txt"; empty if there is no text
    credit: str = ""  # in English, as the licences that prescribe one are


def _npm(*names: str) -> list[Part]:
    return [Part(name, name.removeprefix("@").replace("/", "-")) for name in names]


_ISC_WITHOUT_TEXT = "By Andrea Giammarchi, under the ISC licence. It comes with no licence file."
_FREETYPE = Part(
    "FreeType",
    "freetype",
    "This software is based in part on the work of the FreeType Team (www.freetype.org), "
    "under the FreeType License.",
)
_PYBIND11 = Part("pybind11", "pybind11")

# By the package's name in notices.html.
INSIDE = {
    "PyScript": [
        *_npm("polyscript", "coincident", "reflected-ffi", "basic-devtools", "html-escaper"),
        *_npm("@webreflection/fetch", "@webreflection/idb-map", "@webreflection/utils"),
        *_npm("next-resolver", "plain-tag", "sticky-module", "type-checked-collections", "weak-id"),
        Part("codedent", "", _ISC_WITHOUT_TEXT),
        Part("to-json-callback", "", _ISC_WITHOUT_TEXT),
        Part("polyscript's TOML parser", "", _ISC_WITHOUT_TEXT),
    ],
    "Pyodide": [
        Part("Emscripten", "emscripten"),
        Part("musl", "musl"),
        Part("LLVM's libc++, libc++abi and compiler-rt", "llvm"),
        Part("MiniLZ4", "minilz4"),
        Part("hiwire", "", "Its source is at github.com/hoodmane/hiwire."),
        *_npm("error-stack-parser", "stackframe"),
    ],
    "Python": [
        Part("bzip2", "bzip2"),
        Part("expat", "expat"),
        Part("HACL*", "hacl"),
        Part("libffi", "libffi"),
        Part("liblzma", "xz"),
        Part("mimalloc", "mimalloc"),
        Part("mpdecimal", "mpdecimal"),
        Part("SQLite", "", "By D. Richard Hipp. It is in the public domain."),
        Part("zlib", "zlib"),
        Part("zstd", "zstd"),
        Part("The Unicode Character Database", "unicode"),
        Part("Code from FreeBSD", "qsbr"),
        Part("Code from pyzstd", "pyzstd"),
        Part("Code from uvloop", "uvloop"),
        Part("Other code in the standard library", "python-incorporated"),
    ],
    "matplotlib": [
        Part("Anti-Grain Geometry", "agg"),
        _FREETYPE,
        _PYBIND11,
        Part("Qhull", "qhull", "Its source is at www.qhull.org."),
        Part("The BaKoMa fonts", "bakoma"),
        Part("The AMS fonts' metrics", "ams-fonts"),
        Part("The Humor Sans font", "humor-sans"),
        Part("ColorBrewer's colour schemes", "colorbrewer"),
        Part("The Solarized colours", "solarized"),
        Part("Yorick's colour maps", "yorick"),
        Part("The Qt form editor", "qt-editor"),
    ],
    "python-calamine": [
        Part(
            "Rust crates",
            "apache",
            "They are listed below with their authors and licences. Most offer the Apache licence.",
        )
    ],
    "contourpy": [_PYBIND11],
    "pillow": [
        _FREETYPE,
        Part(
            "libjpeg",
            "libjpeg",
            "This software is based in part on the work of the Independent JPEG Group.",
        ),
        Part("libtiff", "libtiff"),
        Part("libwebp", "libwebp"),
        Part("zlib", "zlib"),
    ],
}
