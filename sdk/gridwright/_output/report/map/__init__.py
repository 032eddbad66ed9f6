"""The map: where the zones go (`places`, `fitting`), and how a year is drawn (`drawing`)."""
