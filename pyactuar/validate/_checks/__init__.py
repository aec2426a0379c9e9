"""The registered checks, found by importing every module here."""
