"""Joint sets, link assortments and every distinct chain."""
