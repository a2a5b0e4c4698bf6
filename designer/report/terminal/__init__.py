"""Tables and sentences for a terminal of 80 columns. Modules load on first use, so `--help` is quick."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
