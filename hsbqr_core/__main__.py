from hsbqr_core.cli.main import main

main()
