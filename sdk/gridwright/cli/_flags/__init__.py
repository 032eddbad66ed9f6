"""Groups of flags that commands share. Scripts depend on these spellings."""
