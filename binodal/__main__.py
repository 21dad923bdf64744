from binodal.cli import main

raise SystemExit(main())
