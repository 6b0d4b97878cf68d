from immersive.cli.main import main

main()
