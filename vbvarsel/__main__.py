import sys

from vbvarsel.cli import main

sys.exit(main())
