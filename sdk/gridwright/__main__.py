import sys

from gridwright.cli import main

sys.exit(main())
