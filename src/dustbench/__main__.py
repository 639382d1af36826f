from dustbench.cli import main

raise SystemExit(main())
