# TODO from . import plot as plot
from .alpha.closure import AlphaClosure as AlphaClosure
from .closure.exact import halfspace_separation as halfspace_separation
from .closure.exact import maximum_separation as maximum_separation
from .closure.greedy import greedy_separation as greedy_separation
from .closure.greedy import margin_separation as margin_separation
from .closure.kakutani import is_kakutani as is_kakutani
from .closure.results import Separation as Separation
from .closure.results import Verdict as Verdict
from .closure.system import ClosureSystem as ClosureSystem
from .context.context import Context as Context
from .context.scale import Condition as Condition
from .errors import FcaSepError as FcaSepError
from .errors import InputError as InputError
from .errors import LimitError as LimitError
from .fca.concept import Concept as Concept
from .fca.concept_lattice import ConceptLattice as ConceptLattice
from .fca.galois import GaloisClosure as GaloisClosure
from .fca.itemset_lattice import ClosedItemsetLattice as ClosedItemsetLattice
from .fca.itemsets import closed_itemsets as closed_itemsets
from .fca.itemsets import frequent_itemsets as frequent_itemsets
from .fca.itemsets import maximal_itemsets as maximal_itemsets
from .graph.geodesic import GeodesicClosure as GeodesicClosure

# TODO from .io.contexts import read_context as read_context
# TODO from .io.contexts import write_context as write_context
# TODO from .io.tables import read_table as read_table
from .lattice.calls import compare_calls as compare_calls
from .lattice.explicit import ExplicitLattice as ExplicitLattice
from .lattice.interval import IntervalClosure as IntervalClosure
from .lattice.lattice import Lattice as Lattice
from .lattice.powerset import PowersetLattice as PowersetLattice
from .lattice.separation import LatticeSeparation as LatticeSeparation
from .lattice.separation import lattice_separation as lattice_separation
from .lattice.separation import maximal_separations as maximal_separations
from .lattice.subsumption import SubsumptionLattice as SubsumptionLattice
from .tables.classifier import SeparationClassifier as SeparationClassifier
from .tables.result import TableSeparation as TableSeparation
from .tables.separate import separate as separate

__version__: str
