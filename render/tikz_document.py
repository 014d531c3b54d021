"""Wrap a TikZ picture in a document that any LaTeX with TikZ compiles, in any script."""

from collections.abc import Iterable

_OPENING = r"""\documentclass{article}
\usepackage{iftex,tikz}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}"""
_STAND_INS = r"""  % pdfLaTeX prints the code of a letter that it lacks. Try XeLaTeX or LuaLaTeX.
  \newcommand\standin[2]{\ifcsname u8:\detokenize{#1}\endcsname\else
    \DeclareUnicodeCharacter{#2}{[U+#2]}\fi}"""
_MIDDLE = r"""\else
  \usepackage{fontspec}
  \IfFontExistsTF{DejaVu Sans}{\setmainfont{DejaVu Sans}}{}
\fi
\newsavebox\drawing
\begin{document}
\begin{lrbox}{\drawing}%"""
_CLOSING = r"""\end{lrbox}
% Cut the page to the picture.
\hoffset=\dimexpr 4pt-1in\relax \voffset=\hoffset
\ifLuaTeX \let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight \fi
\pdfpagewidth=\dimexpr\wd\drawing+8pt\relax
\pdfpageheight=\dimexpr\ht\drawing+\dp\drawing+8pt\relax
\shipout\box\drawing
\end{document}
"""


def tikz_document(options: str, commands: Iterable[str]) -> str:
    """Return a document of one `tikzpicture`, which can also be copied out alone."""
    body = [f"  {command}" for command in commands]
    letters = sorted(letter for letter in set("".join(body)) if not letter.isascii())
    stand_ins = [rf"  \standin{{{letter}}}{{{ord(letter):04X}}}" for letter in letters]
    picture = [rf"\begin{{tikzpicture}}[{options}]", *body, r"\end{tikzpicture}%"]
    fonts = [_STAND_INS, *stand_ins] if letters else []
    return "\n".join([_OPENING, *fonts, _MIDDLE, *picture, _CLOSING])
