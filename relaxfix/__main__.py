from relaxfix.cli.app import main

main()
