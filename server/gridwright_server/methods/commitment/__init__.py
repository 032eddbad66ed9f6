"""Makes unit commitment whole, guided by its relaxation."""
