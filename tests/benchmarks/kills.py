"""kill -9 of the real process at random moments: python -m tests.benchmarks.kills [KILLS]"""

import os
import sys
import tempfile
from pathlib import Path

from tests.support.terminal import kill_repeatedly

if __name__ == "__main__":
    kills = int(sys.argv[1]) if sys.argv[1:] else 200
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FIELDAPP_HOME"] = folder
        shown, lost = kill_repeatedly(Path(folder), kills, seed=2)
    print(f"{kills} kills: every file opened again; {shown} readings were shown as saved, {len(lost)} lost")
    sys.exit(bool(lost))
