"""Each format of a file is turned into one `Grid`, which holds rows of text."""
