"""What each stage of the campaign computes, as the rows of its tables."""
