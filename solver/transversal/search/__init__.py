"""The search engine. It knows variables by number, and symmetry only through a Breaker."""
