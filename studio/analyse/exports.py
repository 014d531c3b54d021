"""Every file that the commands write for a linkage, each with its recipe."""

from typing import Any

from ..downloads import Offers
from ..recipe import Recipe, command, in_formats
from .study import Study

_LINKAGE, _LOADED, _DESIGN = "linkage.json", "loaded.json", "linkage.design"
_PICTURES, _PLOTS = "svg png pdf tex dxf gif html", "svg png pdf"
_PROGRAMS = {"pyslvs": ("Pyslvs", "pyslvs.txt"), "pylinkage": ("pylinkage", "pylinkage.json")}


def exports(study: Study) -> Offers:
    """List the downloads. The first group holds the files that the others read."""
    return _Exports(study).offers()


class _Exports:
    def __init__(self, study: Study) -> None:
        self.study, self.given = study, study.conditions
        self.files = {_LINKAGE: study.linkage.save, _LOADED: study.loaded.save}
        self.has_design = study.design.task is not None or study.span is not None
        if self.has_design:
            self.files[_DESIGN] = study.design.save

    def offers(self) -> Offers:
        offers = {
            "Files that the commands read": {n: Recipe(n, "", self.files) for n in self.files},
            "For another program": {
                title: self._command(output, "convert", _LINKAGE, to=name, o=output)
                for name, (title, output) in _PROGRAMS.items()
            },
            "Drawing or animation": self._each("drawing", _PICTURES, "draw", _LINKAGE),
            "Schematic": self._each(
                "schematic", "svg png pdf tex dot", "draw", _LINKAGE, view="schematic"
            ),
            "Loop equations": self._each("equations", "tex", "inspect", _LINKAGE, format="latex"),
            "Table of dimensions": self._table("dimensions", "dimensions", _LINKAGE),
        }
        if self.has_design:
            offers["Drawing with its range and target"] = {
                name: self._python(
                    recipe.output.replace("drawing", "design"), "save_picture(design"
                )
                for name, recipe in offers["Drawing or animation"].items()
            }
        if self.study.design.task is not None:
            report = self._python("report.html", "save_design_report([design]")
            offers["Report of the design"] = {"HTML": report}
        return offers | self._motion() | self._forces() | self._tolerance() | self._parts()

    def _motion(self) -> dict[str, dict[str, Recipe]]:
        study, options = self.study, self._speed() | {"range": self.study.span}
        plotted = options | ({} if "rpm" in options else {"speed": study.speed or None})
        rows = self._each("motion", "txt", "simulate", _LINKAGE, **options, format="summary")
        rows |= self._table("motion", "simulate", _LINKAGE, **options, rates=True, angles=True)
        return {
            "Plots of the motion": self._each("motion", _PLOTS, "plot", _LOADED, **plotted),
            "Summary and table of the motion": rows,
        }

    def _forces(self) -> dict[str, dict[str, Recipe]]:
        options = self._speed() | {"range": self.study.span}
        if self.given.density is not None:
            options |= {"density": self.given.density, **self._sizes()}
        return self._report("forces", "the forces", _LOADED, options)

    def _tolerance(self) -> dict[str, dict[str, Recipe]]:
        study, given = self.study, self.given
        options: dict[str, Any] = {"hole": given.hole, "play": given.play or None}
        if not study.as_designed:
            options |= {"range": study.span, "point": study.point}
        source = _DESIGN if study.as_designed else _LINKAGE
        found = self._report("tolerance", "the tolerance", source, options)
        return {} if given.observed is None else found

    def _parts(self) -> dict[str, dict[str, Recipe]]:
        given = self.given
        options = self._sizes() | {"inputs": self.study.span}
        options |= {"kerf": given.kerf or None, "clearance": given.clearance or None}
        options |= {"unit": given.unit, "decimal_comma": given.decimal_comma, "o": "parts"}
        return {
            "Parts to cut or print": {"ZIP": self._command("parts", "build", _LINKAGE, **options)}
        }

    def _report(
        self, name: str, title: str, source: str, options: dict[str, Any]
    ) -> dict[str, dict[str, Recipe]]:
        """Offer the plot, the summary and the rows of the command `forces` or `tolerance`."""
        plots = {
            suffix.upper(): self._command(
                f"{name}.{suffix}", name, source, **options, plot=f"{name}.{suffix}"
            )
            for suffix in _PLOTS.split()
        }
        rows = self._each(name, "txt", name, source, **options, format="summary")
        rows |= self._table(name, name, source, **options)
        return {f"Plots of {title}": plots, f"Summary and table of {title}": rows}

    def _speed(self) -> dict[str, Any]:
        linkage = self.study.linkage
        if any(map(linkage.slides, linkage.inputs)):
            return {"speed": self.study.speeds}
        return {"rpm": self.given.speed or None}

    def _sizes(self) -> dict[str, Any]:
        return {name: getattr(self.given, name) for name in ("link_width", "pin", "thickness")}

    def _table(self, stem: str, *words: str, **options: Any) -> dict[str, Recipe]:
        csv = self._each(stem, "csv", *words, **options, decimal_comma=self.given.decimal_comma)
        return csv | self._each(stem, "json", *words, **options)

    def _each(self, stem: str, suffixes: str, *words: str, **options: Any) -> dict[str, Recipe]:
        return in_formats(stem, suffixes, *words, sources=self.files, **options)

    def _command(self, output: str, *words: str, **options: Any) -> Recipe:
        return Recipe(output, command(*words, **options), self.files)

    def _python(self, output: str, call: str) -> Recipe:
        lines = [
            "from linkwright import dimensional, render",
            f'design = dimensional.load_design("{_DESIGN}")',
            f'render.{call}, "{output}")',
        ]
        return Recipe(output, "\n".join(lines), self.files)
