"""The condensate pump station."""
