# The studies that need no entry. Put your own, and your changes to these, in config.yaml.
carbon: {model: standard, B: 12, ascents: 2000, modes: 120}
nine_to_eleven: {model: standard, B: 9..11, ascents: 2000}
survey: {model: standard, B: 9..16, connect_up_to: 8}
pion_mass: {model: standard, B: 8, vary: {m: [0.2, 0.3, 0.5, 0.7, 1, 1.5, 2]}}
tighter_seven: {model: tighter, B: 7}
