"""What a section is made of: neutral blocks, figures, sheets, and numbers as people read them."""
