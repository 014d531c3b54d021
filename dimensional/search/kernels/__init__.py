"""The compiled part of the search. No kernel knows one topology from another."""
