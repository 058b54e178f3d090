"""The generated parts of docs/results.md. Each lies between "<!-- NAME -->" and "<!-- end -->"."""

import re
from collections.abc import Callable, Iterable, Sequence

from lab import CACHES, Lab, LabError


def grouped(number: float) -> str:
    return f"{round(number):,}"


def times(ratio: float) -> str:
    return f"{ratio:.2f}"


def percent(part: float, whole: float = 1) -> str:
    return f"{100 * part / whole:.1f}%"


def by_cache(*headings: str) -> list[str]:
    return [f"{heading}, {cache}" for cache in CACHES for heading in headings]


def table_text(headings: Sequence[str], rows: Iterable[Sequence[str]], right: bool = True) -> str:
    rule = ["---", *["---:" if right else "---"] * (len(headings) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, rule, *rows])


def verdict_of(holds: Sequence[bool], words: str) -> str:
    if all(holds) or not any(holds):
        return words if all(holds) else "Does not hold"
    return f"{words} at {list(CACHES)[holds.index(True)]} only"


class Page:
    def __init__(self) -> None:
        self.parts: dict[str, list[str]] = {}
        self.paragraphs: list[str] = []
        self.claims: list[tuple[str, list[str]]] = []
        self.name = ""

    def begin(self, name: str) -> None:
        self.name = name
        self.paragraphs = self.parts[name] = []

    def text(self, paragraph: str) -> None:
        self.paragraphs.append(paragraph)

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        self.text(table_text(headings, rows))

    def claim(
        self,
        claim: str,
        measure: str,
        figures: Sequence[float],
        test: Callable[[float], bool],
        show: Callable[[float], str] = times,
        words: str = "Holds",
    ) -> None:
        """Gives a verdict from one figure for each cache, here and in the opening table."""
        verdict = verdict_of([test(figure) for figure in figures], words)
        small, large = (show(figure) for figure in figures)
        self.claims.append((self.name, [claim, verdict, f"{measure}: {small} / {large}"]))
        figure = f"{small} with either cache"
        if small != large:
            figure = " and ".join(
                f"{text} at {cache}" for text, cache in zip((small, large), CACHES)
            )
        self.text(f"**{verdict}.** {measure[0].upper()}{measure[1:]}: {figure}.")

    def summary(self, document: str) -> str:
        rows = []
        for name, (claim, *rest) in self.claims:
            heading = re.findall(r"^## (.*)", document.split(f"<!-- {name} -->")[0], re.MULTILINE)[
                -1
            ]
            anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            rows.append([f"[{claim}](#{anchor})", *rest])
        return table_text(
            ["claim", "verdict", f"figure at {' / '.join(CACHES)}"], rows, right=False
        )

    def fill(self, document: str) -> str:
        pattern = re.compile(r"<!-- (\w+) -->\n.*?<!-- end -->", re.DOTALL)
        parts = {"summary": [self.summary(document)], **self.parts}
        odd = set(pattern.findall(document)) ^ set(parts)
        if odd:
            raise LabError(f"the page and its generator differ in these parts: {sorted(odd)}")
        return pattern.sub(
            lambda found: "\n\n".join([f"<!-- {found[1]} -->", *parts[found[1]], "<!-- end -->"]),
            document,
        )


Section = Callable[[Lab, Page], None]
