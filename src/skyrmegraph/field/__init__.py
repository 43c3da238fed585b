"""The Skyrme field theory: minima, saddles and paths of fields on a grid."""
