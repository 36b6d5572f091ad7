def utilisations(sheet):
    return ()
