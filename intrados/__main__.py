from intrados.cli import main

main()
