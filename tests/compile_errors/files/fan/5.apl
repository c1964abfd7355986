leaf←1
