"""Starts Immersive from a checkout, installing it first if need be: python3 tools/run.py [ARGUMENTS]"""

import sys

from environment import prepared_python, replace_process

if __name__ == "__main__":
    # -P keeps a file in the current folder from being imported in place of a package.
    replace_process([prepared_python(), "-P", "-m", "immersive", *sys.argv[1:]])
