"""Users' text as LaTeX that needs no package, and that prints it as it stands."""

import re
import unicodedata

_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "'": r"\texttt{\char13}",
    "`": r"\texttt{\char18}",
    '"': r'\texttt{"}',
    "\n": " ",
    # These would be read as options of the line break before them.
    "[": "{[}",
    "*": "{*}",
    # Two hyphens would make a dash.
    "-": "-{}",
}
_SYMBOLS = {
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}"},
    **{"Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ħ": r"$\hbar$", "°": r"$^\circ$", "±": r"$\pm$"},
    **{"·": r"$\cdot$", "→": r"$\to$", "∞": r"$\infty$", "\N{MULTIPLICATION SIGN}": r"$\times$"},
    **{"\N{EN DASH}": r"\textendash{}", "\N{EM DASH}": r"\textemdash{}", "\N{MINUS SIGN}": "$-$"},
    **{"\N{PRIME}": "$'$", "\N{DOUBLE PRIME}": "$''$"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        """`'^~=u."rHvc""",
        strict=True,
    )
)
# The Greek capitals that have no command look like these Latin ones.
_LIKE_LATIN = {
    **{"Alpha": "A", "Beta": "B", "Epsilon": "E", "Zeta": "Z", "Eta": "H", "Iota": "I"},
    **{"Kappa": "K", "Mu": "M", "Nu": "N", "Omicron": "O", "Rho": "P", "Tau": "T", "Chi": "X"},
    "omicron": "o",
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
# Longer text is broken into lines, in a box that this many characters fill at the most.
LONGEST_LINE = 12
_BOX = r"\parbox[t]{{{width}}}{{\raggedright\strut {text}\strut}}"


def latex_text(text: str, characters: int = LONGEST_LINE) -> str:
    """The text, broken into lines if it has more than so many characters."""
    pieces = [_character(character) for character in unicodedata.normalize("NFC", text)]
    if printed_length(text) <= characters:
        return re.sub(r"-\{\}(?!-)", "-", "".join(pieces))
    breakable = r"\penalty100{}".join(pieces).replace(r"\penalty100{} \penalty100{}", " ")
    return _BOX.format(width=f"{0.55 * characters:.1f}em", text=breakable)


def printed_length(text: str) -> float:
    """Roughly how many characters of the usual width the text takes in print."""
    shown = "".join(piece if "U+" in (piece := _character(one)) else one for one in text)
    return sum(2 if one in "MW" else 1.5 if one.isupper() or one in "mw" else 1 for one in shown)


def _character(character: str) -> str:
    """One character. Any that plain LaTeX lacks is shown by its number, as [U+4E2D]."""
    if character in _ESCAPES or (character.isascii() and character.isprintable()):
        return _ESCAPES.get(character, character)
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    kind, plain = unicodedata.decomposition(character), unicodedata.normalize("NFKD", character)
    if kind.startswith(("<super>", "<sub>")):
        command = "textsuperscript" if kind.startswith("<super>") else "textsubscript"
        return f"\\{command}{{{''.join(map(_character, plain))}}}"
    if len(plain) == 2 and plain[0].isascii() and plain[0].isalpha() and plain[1] in _ACCENTS:
        return f"\\{_ACCENTS[plain[1]]}{{{plain[0]}}}"
    if len(plain) == 1 and (greek := _GREEK.fullmatch(unicodedata.name(plain, ""))):
        name = greek[2].lower().replace("lamda", "lambda")
        name = name.capitalize() if greek[1] == "CAPITAL" else name
        if "\u0391" <= plain <= "\u03c9":
            return _LIKE_LATIN.get(name, f"$\\{name}$")
    return " " if plain == " " else f"{{[}}U+{ord(character):04X}]"
