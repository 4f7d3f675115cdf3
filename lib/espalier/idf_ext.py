"""idf.py finds this file in the component. The actions are in a file whose name suits an entry point too."""

import importlib
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent / "idf"))
action_extensions = importlib.import_module("espalier_idf_ext").action_extensions
