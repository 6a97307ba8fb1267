"""``df.fca``. It is registered as soon as both fca_sep and pandas are imported, in either order."""

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from fca_sep.context.context import Context
    from fca_sep.fca.concept_lattice import ConceptLattice
    from fca_sep.tables.result import TableSeparation


class FcaAccessor:
    """The main functions as methods of a DataFrame."""

    def __init__(self, frame: "pd.DataFrame") -> None:
        self._frame = frame

    def separate(self, labels: Any, **options: Any) -> "TableSeparation":
        """``separate(df, labels, **options)``."""
        from fca_sep.tables.separate import separate

        return separate(self._frame, labels, **options)

    def context(self, *, bins: int = 32) -> "Context":
        """``Context.from_frame(df)``."""
        from fca_sep.context.context import Context

        return Context.from_frame(self._frame, bins=bins)

    def lattice(self, *, bins: int = 32) -> "ConceptLattice":
        """The lazy concept lattice of `context`."""
        from fca_sep.fca.concept_lattice import ConceptLattice

        return ConceptLattice(self.context(bins=bins))

    def closed_itemsets(self, min_support: float | None = None, **options: Any) -> "pd.DataFrame":
        """``closed_itemsets(df, min_support, **options)``."""
        from fca_sep.fca.itemsets import closed_itemsets

        return closed_itemsets(self._frame, min_support, **options)


def _register(pandas: Any) -> None:
    pandas.api.extensions.register_dataframe_accessor("fca")(FcaAccessor)


class _AfterPandas:
    """An import finder that registers the accessor once pandas has loaded.

    Importing pandas here instead would make ``fca-sep --help`` wait half a second for it.
    """

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        others = (finder for finder in sys.meta_path if not isinstance(finder, _AfterPandas))
        specs = (f.find_spec(name, path, target) for f in others if hasattr(f, "find_spec"))
        spec: Any = next(filter(None, specs), None) if name == "pandas" else None
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: Any) -> None:
                load(module)
                if module.__name__ == "pandas":  # a loader may serve other modules too
                    _register(module)

            spec.loader.exec_module = load_and_register
        return spec


if "pandas" in sys.modules:
    import pandas

    _register(pandas)
else:
    sys.meta_path.insert(0, _AfterPandas())
