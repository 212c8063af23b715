"""python -m jetstick"""

from jetstick.cli import main

raise SystemExit(main())
