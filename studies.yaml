# The studies that need no entry in config.yaml. Put your own, and your changes to these, there.
carbon: {model: standard, B: [12], default_ascents: 2000, default_modes: 120}
nine_to_eleven: {model: standard, B: [9, 10, 11], default_ascents: 2000}
survey: {model: standard, default_B: [9, 10, 11, 12, 13, 14, 15, 16], folder: shared}
pion_mass: {model: standard, B: [8], vary: {m: [0.2, 0.3, 0.5, 0.7, 1, 1.5, 2]}}
