from . import theory as theory
from .allocator import allocate as allocate
from .allocator import with_autonomous as with_autonomous
from .attacks import Attack as Attack
from .cascade import run_cascade as run_cascade
from .errors import DatabaseError as DatabaseError
from .errors import DesignerError as DesignerError
from .errors import InputError as InputError
from .model import Cascade as Cascade
from .model import Direction as Direction
from .model import Network as Network
from .model import Plan as Plan
from .model import Stage as Stage
from .optimizer import Optimization as Optimization
from .optimizer import optimize as optimize
from .report.page import write_report as write_report
from .robustness import Comparison as Comparison
from .robustness import compare as compare
from .robustness import critical as critical
from .sources import read_network as read_network
from .sources import read_plan as read_plan
from .store import Store as Store

__version__: str
