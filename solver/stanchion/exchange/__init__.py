"""The files of other programs, read into models and written from them."""
