"""One module for each kind of element: its entries in a file, its checks, its parts and its sheet."""
